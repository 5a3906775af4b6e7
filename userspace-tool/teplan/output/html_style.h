/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_HTML_STYLE_H
#define TE_HTML_STYLE_H

static const char html_style[] =
	"body{margin:0 auto;padding:1.5rem clamp(.7rem,3vw,2rem);max-width:90rem;color:#1f2937;"
	"background:#f4f5f7;font:15px/1.5 system-ui,sans-serif;overflow-wrap:anywhere}\n"
	"h1{margin:0;font-size:1.7rem;line-height:1.2}\n"
	"h2{margin:1.8rem 0 .5rem;font-size:1.1rem}\n"
	".aside,small{color:#596273}\n"
	".aside{margin:.4rem 0;font-size:.9rem}\n"
	".over{color:#b43500;font-weight:700}\n"
	"#headline{margin:1rem 0;font-size:1.25rem}\n"
	"#notes ul{margin:0;padding-left:1.2rem}\n"

	"figure,.scroll{margin:0;background:#fff;border:1px solid #dde0e5;border-radius:8px}\n"
	"figure{max-width:60rem}\n"
	"figure svg{display:block;width:100%}\n"
	"figcaption{padding:.6rem 1rem;border-bottom:1px solid #eceef1}\n"
	"figcaption span{display:block;font-size:.9rem}\n"
	".pair{display:grid;gap:1rem;grid-template-columns:repeat(auto-fit,minmax(min(26rem,100%),1fr))}\n"
	"#enlarge:checked~.pair{grid-template-columns:1fr}\n"
	"#enlarge:checked~.pair figure{max-width:none;overflow-x:auto}\n"
	"#enlarge:checked~.pair svg{min-width:56rem}\n"
	"#enlarge{margin:0 .4rem .8rem 0}\n"
	".arcs path:hover,.nodes circle:hover{stroke:#000;stroke-width:1.5}\n"
	"#legend{display:flex;flex-wrap:wrap;gap:.2rem 1.2rem;margin:.8rem 0 0;padding:0}\n"
	"#legend li{display:flex;align-items:center;gap:.4rem;font-size:.9rem}\n"

	".scroll{overflow-x:auto}\n"
	"table{width:100%;border-collapse:collapse;font-variant-numeric:tabular-nums}\n"
	"th,td{padding:.35rem .8rem;text-align:right;white-space:nowrap;vertical-align:top}\n"
	"th{color:#596273;font-size:.85rem}\n"
	"td{border-top:1px solid #eceef1}\n"
	".more td{border:0;padding-top:0}\n"
	".words{text-align:left}\n"
	"#busiest td.words,#splits td.words{white-space:normal;min-width:9rem}\n"
	"#splits td.words:last-child{width:60%;min-width:22rem}\n"
	".chosen{background:#eaf3fb;font-weight:700}\n"
	".bar{display:inline-flex;width:4rem;height:.55rem;margin-left:.5rem;background:#e4e7eb}\n"
	"@media(max-width:50rem){.bar{display:none}th,td{padding:.3rem .4rem;font-size:.8rem}}\n"
	"@media print{body{background:none}#enlarge,label{display:none}figure{break-inside:avoid}}\n";

#endif
