// SPDX-License-Identifier: GPL-2.0
/* OSPF, through to the TE database. Unless it is to go as it is, a packet gets the checksums or the
 * trailer that it needs.
 */
#include <stdlib.h>

#include "../fuzzer.h"
#include "between.h"
#include "tesigd/ospf/auth.h"
#include "tesigd/ospf/ospf.h"
#include "tesigd/ospf/packet.h"

static const struct protocol *const protocols[] = { &ospf_protocol, NULL };

static void observe(const struct node *node, const struct datagram *sent)
{
	const struct config *config = node->router->config;
	uint64_t sequence;

	CHECK(link_on(sent->interface));
	CHECK(config->keys.count ?
		      auth_check(config, sent, sent->payload.size - TRAILER_SIZE, &sequence) :
		      packet_sum(&sent->src, &sent->dst, sent->payload) == 0xffff);
}

static void mend_lsas(struct buffer *packet, struct span rest)
{
	get_u32(&rest);
	while (rest.size >= LSA_HEADER_SIZE) {
		size_t offset = rest.at - packet->start;
		struct lsa_header header = lsa_get_header(&rest, 0);
		struct span body = get_span(&rest, (size_t)header.size - LSA_HEADER_SIZE);

		set_u16(packet, offset + 16, lsa_checksum(&header, body));
	}
}

static void mend(struct buffer *packet, const struct link *link, const struct in6_addr *src)
{
	const struct key *key = config_signing_key(link->router->config);
	const struct adjacency *adjacency = link->of[0];
	struct span body = buffer_span(packet);

	get_span(&body, PACKET_HEADER_SIZE);
	if (body.bad)
		return;
	if (packet->start[1] == UPDATE)
		mend_lsas(packet, body);
	if (packet->start[1] == DESCRIPTION && body.size >= 12 && !(body.at[7] & 1)) {
		set_u16(packet, 24, adjacency->exchange.sequence >> 16);
		set_u16(packet, 26, adjacency->exchange.sequence);
	}
	set_u16(packet, 2, packet->size);
	set_u16(packet, 12, 0);
	if (key)
		auth_sign(packet, key, router_next_sequence(link->router), src);
	else
		set_u16(packet, 12, ~packet_sum(src, &all_spf_routers, buffer_span(packet)));
}

static void deliver(struct node *node, uint8_t choices, struct span bytes)
{
	struct buffer packet = { .room = bytes.size + TRAILER_SIZE };
	int side = choices & FROM_EAST;
	struct datagram datagram = { .src = link_local(1 + 2 * side), .dst = all_spf_routers };

	node->router->config->keys.count = !!(choices & KEYED);
	packet.start = zeroed(1, packet.room);
	put_span(&packet, bytes);
	if (!(choices & AS_IT_IS))
		mend(&packet, node->router->links->all.at[side], &datagram.src);
	datagram.payload = buffer_span(&packet);
	port_deliver(node->ports.at[side], OSPF_PROTOCOL, &datagram, 0);
	free(packet.start);
}

/* Only its Router-LSA and its address are left. */
static void check_end(struct node *node)
{
	const struct ospf *ospf = (const struct ospf *)node->router->instances[0];

	world_run(node->world, 6 * SECOND);
	CHECK(ospf->lsdb.items.count == 2 && ted_get(node->router->ted)->routers.items.count == 1);
}

int fuzz_input(const uint8_t *data, size_t size)
{
	static const struct between between = { protocols, "", deliver, observe, check_end };

	between_run(&between, data, size);
	return 0;
}
