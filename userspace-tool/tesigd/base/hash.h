/* SPDX-License-Identifier: GPL-2.0 */
/* FNV-1a, to notice that something has changed. It does not withstand an attacker. */
#ifndef TESIGD_BASE_HASH_H
#define TESIGD_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

#define HASH_START 0xcbf29ce484222325ULL
#define HASH_PRIME 0x100000001b3ULL

static inline uint64_t hash_more(uint64_t hash, const void *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		hash = (hash ^ ((const uint8_t *)bytes)[i]) * HASH_PRIME;
	return hash;
}

static inline uint64_t hash_bytes(const void *bytes, size_t size)
{
	return hash_more(HASH_START, bytes, size);
}

#endif
