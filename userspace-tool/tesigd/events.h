/* SPDX-License-Identifier: GPL-2.0 */
/* What the module announces: dead next hops, changes by others, and packets that notify. */
#ifndef TESIGD_EVENTS_H
#define TESIGD_EVENTS_H

/* Returns an enum status. */
int events_open(void);

#endif
