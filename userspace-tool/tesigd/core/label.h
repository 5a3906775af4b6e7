/* SPDX-License-Identifier: GPL-2.0 */
/* The labels that this router hands out. */
#ifndef TESIGD_CORE_LABEL_H
#define TESIGD_CORE_LABEL_H

#include "plane.h"

/* It starts with a @number of 0. */
struct label {
	uint32_t number;
	/* Its entry was deleted or taken, and must soon be bound again. */
	void (*invalidated)(struct label *label);
};

/* Notes the entries of an earlier run, which go on forwarding until the sweep. Returns how many. */
int labels_start(struct router *router);
void labels_sweep(struct router *router);
void labels_stop(struct router *router);

/* Makes the entry, under the number that it has if that is still the daemon's. False, and with no
 * number, if none is free or the module refuses.
 */
bool label_bind(struct router *router, struct label *label, const struct next_hop *hop);
/* Takes over an earlier run's entry for @number, if it has the operation and the port of @hop.
 * That then gets the label that the entry swaps to.
 */
bool label_claim(struct router *router, struct label *label, uint32_t number, struct next_hop *hop);
/* The entry is deleted soon, so thousands can be released at once. */
void label_release(struct router *router, struct label *label);

void label_invalidate(struct router *router, uint32_t number);
void labels_invalidate(struct router *router);

#endif
