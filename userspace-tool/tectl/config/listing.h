/* SPDX-License-Identifier: GPL-2.0 */
/* Entries as the words that "add" takes, so that two which mean the same are the same text. */
#ifndef TECTL_LISTING_H
#define TECTL_LISTING_H

#include "key.h"
#include "lib/list.h"

struct record {
	struct key key;
	uint8_t owner;
	bool nests; /* a group that has another as a next hop */
	char *text; /* NULL once it has been removed */
};

typedef LIST(struct record) listing;

void listing_add(listing *records, const struct any_entry *entry);
/* The others keep their numbers until they are sorted. */
void listing_remove(listing *records, size_t number);
void listing_free(listing *records);

/* These compare two records: by key, and in the order of a saved file, in which they can be added.
 */
int record_compare_keys(const void *a, const void *b);
int record_compare_saved(const void *a, const void *b);
void listing_sort(listing *records, int (*compare)(const void *a, const void *b));

/* Reads one state of the module's devices, or of that of -d if it exists, without the mirrored
 * routes. Returns an enum status.
 */
int listing_load(listing *records, const struct teplane_filter *filter);
/* Prints the lines of a saved file, in their order. Returns an enum status. */
int listing_print(listing *records);

#endif
