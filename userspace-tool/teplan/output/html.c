// SPDX-License-Identifier: GPL-2.0
#include "html.h"
#include "html_style.h"
#include "html_tables.h"
#include "html_text.h"
#include "map_scale.h"
#include "map_svg.h"

static void write_head(FILE *file, const struct html_content *content)
{
	fputs(HTML_MARK
	      "<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
	      "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n<title>",
	      file);
	html_text(file, content->network->name);
	fprintf(file, ": %s</title>\n<style>\n%s</style>\n</head>\n", content->chosen->method,
		html_style);
}

static void write_title(FILE *file, const struct network *network)
{
	double offered = 0;

	list_for_each(demand, &network->demands)
		offered += demand_needs_path(demand) ? demand->bandwidth : 0;
	fputs("<h1>", file);
	html_name(file, network->name);
	fputs("</h1>\n<p id=\"size\" class=\"aside\">", file);
	html_count(file, network->nodes.count, "router");
	fputs(", ", file);
	html_count(file, network->links.count, "link");
	fputs(" and ", file);
	html_count(file, network->demands.count, "demand");
	fputs(", with ", file);
	html_rate(file, offered);
	fputs(" to carry</p>\n", file);
}

static void write_peak(FILE *file, const struct outcome *outcome)
{
	fprintf(file, "<b%s>", outcome->overloaded ? " class=\"over\"" : "");
	html_percent(file, outcome->max_utilisation);
	fputs("</b>", file);
}

static void write_result(FILE *file, const struct html_content *content)
{
	fprintf(file, "With %s, the busiest link is at ", content->chosen->method);
	write_peak(file, content->chosen);
	if (content->chosen != content->outcomes) {
		fputs(", against ", file);
		write_peak(file, content->outcomes);
		fputs(" on shortest paths", file);
	}
	fputs(".", file);
}

/* A plan can keep its links cool by carrying less, so the headline must tell of that too. */
static void write_headline(FILE *file, const struct html_content *content)
{
	fputs("<p id=\"headline\">", file);
	if (content->chosen->carried > 0)
		write_result(file, content);
	else
		fputs("No traffic is carried.", file);
	if (content->chosen->left_over > 0) {
		fputs(" <b class=\"over\">", file);
		html_rate(file, content->chosen->left_over);
		fputs(" is left over.</b>", file);
	}
	fputs("</p>\n", file);
}

static void write_figure(FILE *file, const struct map *map, const struct outcome *outcome,
			 const char *when)
{
	fprintf(file, "<figure>\n<figcaption><b>%s%s</b> <span>Busiest link ", when,
		outcome->method);
	write_peak(file, outcome);
	fprintf(file, "; %d of ", outcome->overloaded);
	html_count(file, map->network->arcs.count, "direction");
	fputs(" overloaded</span></figcaption>\n", file);
	map_write(file, map, outcome);
	fputs("</figure>\n", file);
}

static void write_maps(FILE *file, const struct html_content *content)
{
	struct map map = map_make(content->network);
	bool differs = content->chosen != content->outcomes;

	fputs("<section id=\"maps\">\n<input type=\"checkbox\" id=\"enlarge\">"
	      "<label for=\"enlarge\" class=\"aside\">Enlarge</label>\n<div class=\"pair\">\n",
	      file);
	if (differs)
		write_figure(file, &map, content->outcomes, "Before: ");
	write_figure(file, &map, content->chosen, differs ? "After: " : "");
	fputs("</div>\n", file);
	scale_write_legend(file);
	fputs("<p class=\"aside\">Each half of a link shows the load that leaves the router at its end."
	      " Point at a link or a router for more. Links are numbered as in the file, from 0."
	      " Routers are moved apart where they crowd,"
	      " and those without coordinates are placed by their links.",
	      file);
	if (content->network->arcs.count > MAP_MAX_ARCS)
		fprintf(file, " Only the %d busiest directions are drawn.", MAP_MAX_ARCS);
	fputs("</p>\n</section>\n", file);
	map_free(&map);
}

static void write_notes(FILE *file, const struct html_content *content)
{
	if (!content->note_count)
		return;
	fputs("<section id=\"notes\">\n<h2>Notes</h2>\n<ul>\n", file);
	for (int i = 0; i < content->note_count; i++) {
		fputs("<li>", file);
		html_text(file, content->notes[i]);
		fputs("</li>\n", file);
	}
	fputs("</ul>\n</section>\n", file);
}

void html_write(FILE *file, const struct html_content *content)
{
	write_head(file, content);
	fputs("<body>\n", file);
	write_title(file, content->network);
	write_headline(file, content);
	write_maps(file, content);
	html_write_methods(file, content);
	write_notes(file, content);
	html_write_busiest(file, content);
	html_write_splits(file, content);
	fputs("</body>\n</html>\n", file);
}
