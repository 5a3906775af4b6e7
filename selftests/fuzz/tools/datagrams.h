/* SPDX-License-Identifier: GPL-2.0 */
/* The input of a protocol's fuzzer: datagrams, each after a byte of choices and its length. */
#ifndef TE_FUZZ_DATAGRAMS_H
#define TE_FUZZ_DATAGRAMS_H

#include "tesigd/base/bytes.h"

/* A fuzzer may give the higher bits a meaning of its own. */
enum { FROM_EAST = 1, AS_IT_IS = 2, KEYED = 4, CUT = 8 };

static inline void datagrams_deliver(const uint8_t *data, size_t size,
				     void (*deliver)(uint8_t choices, struct span datagram))
{
	struct span input = { data, size, false };

	while (input.size) {
		uint8_t choices = get_u8(&input);
		size_t length = get_u16(&input);

		deliver(choices, get_span(&input, length < input.size ? length : input.size));
	}
}

#endif
