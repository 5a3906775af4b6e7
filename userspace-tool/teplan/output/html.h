/* SPDX-License-Identifier: GPL-2.0 */
/* The report: one HTML file that needs no other. */
#ifndef TE_HTML_H
#define TE_HTML_H

#include <stdio.h>

#include "teplan/plan.h"

#define HTML_MARK "<!DOCTYPE html>\n<!-- Written by teplan -->\n"

struct html_content {
	const struct network *network;
	/* The baselines, with spf first, and then the plan's, unless it is one of them. */
	const struct outcome *outcomes;
	int outcome_count;
	const struct outcome *chosen;
	const struct plan *plan;
	/* Sentences of plain text: the bound, the labels, what is unprotected or left over. */
	char *const *notes;
	int note_count;
};

void html_write(FILE *file, const struct html_content *content);

#endif
