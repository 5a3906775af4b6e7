/* SPDX-License-Identifier: GPL-2.0 */
/* The one factor by which a lab's rates and demands are smaller than the network's. */
#ifndef TELAB_SCALE_H
#define TELAB_SCALE_H

#include "lab.h"

#define SCALE_TEXT_SIZE 32

/* Reads "0.001" or "1/1000". These three return an enum status. */
int parse_factor(const char *what, const char *text, double *factor);
/* Times this machine, and sets the scale. */
int scale_to_fit(struct lab *lab);
int scale_check(const struct lab *lab);

/* What the end's shaper lets through, in bit/s, or 0 if it has none. */
double scale_rate(const struct lab *lab, const struct end *end);
const char *format_scale(double scale, char text[SCALE_TEXT_SIZE]);

#endif
