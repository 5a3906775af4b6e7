/* SPDX-License-Identifier: GPL-2.0 */
/* What tells an entry of a configuration from all others. */
#ifndef TECTL_KEY_H
#define TECTL_KEY_H

#include "tectl/object/entry.h"

/* It has no padding, so equal keys are equal bytes. */
struct key {
	uint32_t device;
	uint32_t number; /* a port's ifindex, a group's ID, a route's metric, or a label */
	uint32_t iif;
	uint16_t kind;
	uint16_t dscp; /* plus 1, or 0 for any */
	struct teplane_address dst, src;
};

void key_of(const struct any_entry *entry, struct key *key);
/* By device and kind alone, and by the whole key. Interfaces are compared by name. */
int key_compare_tables(const struct key *a, const struct key *b);
int key_compare(const struct key *a, const struct key *b);
/* The object's name, and the words that "del" takes. It is good until the next capture. */
const char *key_text(const struct key *key);

#endif
