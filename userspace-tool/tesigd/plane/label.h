/* SPDX-License-Identifier: GPL-2.0 */
/* The labels that this router hands out. */
#ifndef TESIGD_PLANE_LABEL_H
#define TESIGD_PLANE_LABEL_H

#include "plane.h"
#include "tesigd/base/loop.h"

/* It starts with a @number of 0. */
struct label {
	uint32_t number;
	loop_handler *disturbed; /* its entry was deleted or taken, and must be bound again */
	void *context;
};

/* Makes the entry, under the number that it has if that is still the daemon's. False, and with no
 * number, if none is free or the module refuses.
 */
bool label_bind(struct label *label, const struct next_hop *hop);
void label_release(struct label *label);

void label_disturb(uint32_t number);
void labels_disturb(void);

/* Notes the entries of an earlier run, which go on forwarding until the sweep. Returns how many. */
int labels_inherit(void);
void labels_sweep(void);

#endif
