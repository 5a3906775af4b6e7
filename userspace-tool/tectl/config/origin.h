/* SPDX-License-Identifier: GPL-2.0 */
/* Where the entries of a file came from. They are numbered from 0, as the requests of their batch
 * are, and can be found by key.
 */
#ifndef TECTL_ORIGIN_H
#define TECTL_ORIGIN_H

#include "key.h"
#include "lib/list.h"

struct origin {
	struct key key;
	uint32_t line;
};

/* It starts as all zeros. */
struct origins {
	LIST(struct origin) list;
	struct slot *slots; /* a hash table, at most half full */
	uint32_t slot_count;
};

/* Adds the next entry. Returns the last one before it that has the same key, or NULL. */
const struct origin *origins_add(struct origins *origins, const struct any_entry *entry,
				 uint32_t line);
/* The last entry with @key, or NULL. */
const struct origin *origins_find(const struct origins *origins, const struct key *key);
void origins_free(struct origins *origins);

#endif
