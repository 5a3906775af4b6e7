/* SPDX-License-Identifier: GPL-2.0 */
/* A saved file begins and ends with these comments, so that one which was cut short can be told. */
#ifndef TECTL_MARKER_H
#define TECTL_MARKER_H

#include "lib/lines.h"

#define MARKER_BEGIN "# BEGIN tectl config save"
#define MARKER_END "# END tectl config save"

struct markers {
	unsigned long begun_at; /* the line of a first marker whose last has not come, or 0 */
};

/* Makes lines_next() fail where the file was cut, before it gives a line that may be a part. */
void markers_watch(struct markers *markers, struct lines *lines);

#endif
