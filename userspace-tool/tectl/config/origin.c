// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "origin.h"

#define FIRST_SLOT_COUNT 64

/* With the hash here, neither a search nor growth reads other entries' keys. */
struct slot {
	uint32_t hash;
	uint32_t end; /* the entry's number plus 1, or 0 if the slot is free */
};

static uint32_t hash_of(const struct key *key)
{
	uint64_t words[sizeof(*key) / sizeof(uint64_t)], hash = 0;

	memcpy(words, key, sizeof(words));
#pragma GCC unroll 8
	for (size_t i = 0; i < sizeof(words) / sizeof(*words); i++)
		hash = (hash ^ hash >> 32 ^ words[i]) * 0x9e3779b97f4a7c15;
	return hash >> 32;
}

/* The slot that has @key, or else a free one. */
static struct slot *slot_of(const struct origins *origins, const struct key *key, uint32_t hash)
{
	for (uint32_t i = hash;; i++) {
		struct slot *slot = &origins->slots[i & (origins->slot_count - 1)];

		if (!slot->end ||
		    (slot->hash == hash &&
		     !memcmp(&origins->list.at[slot->end - 1].key, key, sizeof(*key))))
			return slot;
	}
}

static void grow(struct origins *origins)
{
	uint32_t count = 4 * origins->slot_count ?: FIRST_SLOT_COUNT;
	struct slot *slots = zeroed(count, sizeof(*slots));

	for (uint32_t old = 0; old < origins->slot_count; old++) {
		uint32_t i = origins->slots[old].hash;

		if (!origins->slots[old].end)
			continue;
		while (slots[i & (count - 1)].end)
			i++;
		slots[i & (count - 1)] = origins->slots[old];
	}
	free(origins->slots);
	origins->slots = slots;
	origins->slot_count = count;
}

static const struct origin *origin_in(const struct origins *origins, struct slot slot)
{
	return slot.end ? &origins->list.at[slot.end - 1] : NULL;
}

const struct origin *origins_add(struct origins *origins, const struct any_entry *entry,
				 uint32_t line)
{
	struct origin *origin = list_add(&origins->list);
	struct slot *slot, earlier;
	uint32_t hash;

	key_of(entry, &origin->key);
	origin->line = line;
	if ((uint32_t)origins->list.count > origins->slot_count / 2)
		grow(origins);
	hash = hash_of(&origin->key);
	slot = slot_of(origins, &origin->key, hash);
	earlier = *slot;
	*slot = (struct slot){ hash, origins->list.count };
	return origin_in(origins, earlier);
}

const struct origin *origins_find(const struct origins *origins, const struct key *key)
{
	return origins->slots ? origin_in(origins, *slot_of(origins, key, hash_of(key))) : NULL;
}

void origins_free(struct origins *origins)
{
	free(origins->list.at);
	free(origins->slots);
}
