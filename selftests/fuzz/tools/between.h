/* SPDX-License-Identifier: GPL-2.0 */
/* What the protocols' fuzzers share: router 2, in the simulator, between routers 1 and 3.
 *
 * An input is datagrams, each after a byte of choices and its length.
 */
#ifndef TE_FUZZ_BETWEEN_H
#define TE_FUZZ_BETWEEN_H

#include "simulation/world.h"
#include "tesigd/core/ted.h"

#define OWN_ID 2

/* A fuzzer may give the higher bits a meaning of its own. */
enum { FROM_EAST = 1, AS_IT_IS = 2, KEYED = 4, CUT = 8, LATER = 16, MUCH_LATER = 32 };

struct between {
	const struct protocol *const *protocols;
	const char *more_lines; /* of the file, going on from the last word of the east link's */
	/* Its ports are the west one and then the east one. */
	void (*deliver)(struct node *node, uint8_t choices, struct span datagram);
	void (*observe)(const struct node *node, const struct datagram *datagram);
	/* Called once both links have been cut. */
	void (*check_end)(struct node *node);
};

void between_run(const struct between *between, const uint8_t *data, size_t size);
/* Kills the daemon, and starts another on its entries. */
void between_restart(struct node *node);

static inline struct in6_addr link_local(uint8_t router)
{
	return (struct in6_addr){ .s6_addr = { 0xfe, 0x80, [15] = router } };
}

static inline struct in6_addr router_address(uint8_t router)
{
	return (struct in6_addr){ .s6_addr = { 0xfd, [15] = router } };
}

#endif
