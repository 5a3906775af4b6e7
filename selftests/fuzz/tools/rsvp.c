// SPDX-License-Identifier: GPL-2.0
/* RSVP alone, with a TE database that is given. Unless it is to go as it is, a message gets the
 * header and the signature that it needs.
 */
#include "tesigd/rsvp/rsvp.h"
#include "../fuzzer.h"
#include "between.h"
#include "tesigd/rsvp/wire/write.h"

enum { FOREIGN = 64, RESTART = 128 };

#define MAX_MESSAGE 4096

static const struct protocol *const protocols[] = { &rsvp_protocol, NULL };

static void observe(const struct node *node, const struct datagram *datagram)
{
	const struct key *key = config_signing_key(node->router->config);
	struct rsvp_message message;
	const char *fault = message_read(datagram->payload, &message);
	bool quotes = message.type == RSVP_PATH_ERR || message.type == RSVP_RESV_ERR;

	/* An error may quote an object that is not known, or answer a Path that has no sender. */
	CHECK(!fault || (quotes && !message_has(&message, PART_SENDER)));
	CHECK(!message.objection || quotes);
	CHECK(!key || message_is_signed_with(datagram->payload, &message, key));
}

/* Routers 1 to 4 in a row. Each one's ports are 2 to the west, and 3 to the east. */
static void fill(struct instance *instance)
{
	struct ted *ted = instance->router->ted;

	for (uint32_t id = 1; id <= 4; id++) {
		struct in6_addr address = router_address(id);

		ted_add_router(ted, id, &address);
		for (uint32_t east = 0; east < 2; east++)
			ted_add_link(ted,
				     &(struct ted_link){ .id = { id, 2 + east },
							 .far = { id - 1 + 2 * east, 3 - east },
							 .metric = 1,
							 .flow_labels = FLOW_LABELS_NEAR,
							 .bandwidth = 10000000,
							 .reservable = 10000000,
							 .unreserved = 10000000 });
	}
}

static void find_peers(struct router *router, bool is_foreign)
{
	struct link *link;

	links_for_each(link, router) {
		uint8_t id = 2 * link->ifindex - 3;
		struct in6_addr address = link_local(id);

		if (!link->peer.neighbour)
			link_set_peer(link, id, &address, is_foreign);
		link->peer.adjacent = true;
		link->peer.is_foreign = is_foreign;
		CHECK(rate_fits(link->reserved, link->config.reservable, link->config.reservable));
	}
	ted_set_source(router->ted, fill, router->instances[0]);
}

static void deliver(struct node *node, uint8_t choices, struct span bytes)
{
	struct datagram datagram = { .src = link_local(1 + 2 * (choices & FROM_EAST)),
				     .dst = link_local(OWN_ID),
				     .hop_limit = RSVP_HOP_LIMIT,
				     .payload = bytes };
	struct signature signature = { .sequence = node->world->clock.now };
	uint8_t message_bytes[MAX_MESSAGE];
	struct buffer message = BUFFER(message_bytes);

	if (choices & RESTART)
		between_restart(node);
	node->router->config->keys.count = !!(choices & KEYED);
	find_peers(node->router, choices & FOREIGN);
	signature.key = config_signing_key(node->router->config);
	if (!(choices & AS_IT_IS) && bytes.size >= RSVP_HEADER_SIZE) {
		message_begin(&message, get_span(&bytes, RSVP_HEADER_SIZE).at[1], &signature);
		put_span(&message, bytes);
		message_end(&message, &signature);
		datagram.payload = buffer_span(&message);
	}
	port_deliver(node->ports.at[choices & FROM_EAST], IPPROTO_RSVP, &datagram, 0);
	node_catch_up(node);
}

static void check_end(struct node *node)
{
	const struct link *link;

	CHECK(!node->te.labels.items.count && !node->te.routes.items.count);
	links_for_each(link, node->router)
		CHECK(!link->reserved);
}

int fuzz_input(const uint8_t *data, size_t size)
{
	static const struct between between = {
		protocols, " ttl-security off\nlsp x to fd00::4 fec fd99::/32 bandwidth 1mbit\n",
		deliver, observe, check_end
	};

	between_run(&between, data, size);
	return 0;
}
