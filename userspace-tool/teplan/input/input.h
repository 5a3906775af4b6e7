/* SPDX-License-Identifier: GPL-2.0 */
/* Reads networks and demands, in whichever format a file has.
 *
 * Each returns an enum status, and has reported a failure with its file and line.
 */
#ifndef TE_INPUT_H
#define TE_INPUT_H

#include "teplan/network.h"

/* Fills an empty @network but for its arcs, with the file's demands if it has any. */
int input_topology(const char *path, struct network *network);
/* These replace any that the topology's file had. */
int input_demands(const char *path, struct network *network);

/* A rate as people write it. */
int input_rate(const char *what, const char *text, double *bits_per_second);

#endif
