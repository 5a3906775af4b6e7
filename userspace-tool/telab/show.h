/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands that print have in common. */
#ifndef TELAB_SHOW_H
#define TELAB_SHOW_H

#include "lab.h"

/* The lab in one line of text. */
void show_heading(const struct lab *lab);
/* That of a column of keys under @title. */
int show_key_width(const struct lab *lab, const char *title);

/* For JSON alone. */
void show_real(const char *key, double value);
/* Begins an element of "links" with what names the end, and its scaled rate. */
void show_link_begin(const struct lab *lab, const struct end *end);

#endif
