/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_HTML_TABLES_H
#define TE_HTML_TABLES_H

#include "html.h"

/* Each writes a section, or nothing if it would be empty. */
void html_write_methods(FILE *file, const struct html_content *content);
void html_write_busiest(FILE *file, const struct html_content *content);
void html_write_splits(FILE *file, const struct html_content *content);

#endif
