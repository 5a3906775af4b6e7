/* SPDX-License-Identifier: GPL-2.0 */
/* The words and figures that the report's tables and maps share. */
#ifndef TE_HTML_TEXT_H
#define TE_HTML_TEXT_H

#include <stdio.h>

#include "teplan/network.h"

/* Writes @text so that it stays text, in an element or in a quoted attribute. */
void html_text(FILE *file, const char *text);
/* The same, cut to @most characters of which the last is an ellipsis. */
void html_text_cut(FILE *file, const char *text, int most);
/* A name in a sentence, whose direction of writing it must not change. Not for SVG. */
void html_name(FILE *file, const char *name);
void html_percent(FILE *file, double utilisation);
void html_rate(FILE *file, double rate);
/* "1 path", "2 paths". */
void html_count(FILE *file, int count, const char *noun);

#endif
