// SPDX-License-Identifier: GPL-2.0
/* A router between two neighbours. */
#include <event2/event.h>
#include <string.h>
#include <unistd.h>

#include "../fuzzer.h"
#include "datagrams.h"
#include "host.h"
#include "links.h"
#include "tesigd/raw.h"
#include "tesigd/restart.h"
#include "tesigd/rsvp/state.h"

const struct rsvp_head rsvp_head;
const struct protocol *const protocols[] = { &rsvp_protocol, NULL };

static struct datagram arriving;
static int labels, pipe_ends[2];

static struct in6_addr address_of(uint8_t first, uint8_t second, uint8_t last)
{
	return (struct in6_addr){ .s6_addr = { first, second, [15] = last } };
}

int raw_open(int protocol, const char *name)
{
	(void)protocol, (void)name;
	CHECK(!pipe(pipe_ends));
	return pipe_ends[0];
}

int setsockopt(int fd, int level, int optname, const void *optval, socklen_t optlen)
{
	(void)fd, (void)level, (void)optname, (void)optval, (void)optlen;
	return 0;
}

void raw_receive(int fd, void (*receiver)(const struct datagram *datagram))
{
	char byte;

	CHECK(read(fd, &byte, 1) == 1);
	receiver(&arriving);
}

void raw_send(int fd, struct link *link, const struct in6_addr *to, struct span bytes)
{
	struct rsvp_message message;

	(void)fd, (void)link, (void)to;
	CHECK(!bytes.bad && bytes.size <= 1280);
	get_span(&bytes, bytes.at[6] ? 40 : 48);
	CHECK(!message_read(bytes, &message) && !message.objection);
	CHECK(!config.keys.count || message_is_signed_by(bytes, &message, config.self.router_id));
}

bool label_bind(struct label *label, const struct next_hop *hop)
{
	CHECK(hop->op != TEPLANE_OP_SWAP || (hop->label && hop->label <= TEPLANE_MAX_LABEL));
	labels += !label->number;
	label->number = 1;
	return true;
}

void label_release(struct label *label)
{
	labels -= !!label->number;
	label->number = 0;
}

bool restart_is_learning(void)
{
	return false;
}

void restart_note_old_path(void)
{
}

bool restart_is_recovering(void)
{
	return false;
}

static void fill(void)
{
	for (uint8_t id = 1; id <= 3; id++) {
		struct in6_addr address = address_of(0xfd, 0, id);

		ted_add_router(id, &address);
	}
}

static void begin(void)
{
	static struct key key = { 7, "correct-horse" };

	config = (struct config){ .self = { .router_id = 2, .address = address_of(0xfd, 0, 2) },
				  .rsvp_hello = 60000,
				  .rsvp_refresh = 30000,
				  .keys.at = &key };
	if (!pipe_ends[1])
		CHECK(!rsvp_protocol.open());
	ted_changed(fill);
	for (int i = 0; i < 2; i++) {
		sides[i] = (struct link){
			.config = { "eth", 10000000, 10000000, 1 },
			.slot = i,
			.up = true,
			.ifindex = i + 1,
			.peer = { .id = 1 + 2 * i, .address = address_of(0xfe, 0x80, 1 + 2 * i) },
		};
		link_announce(&sides[i], LINK_NEW_PEER);
	}
}

static void deliver(uint8_t choices, struct span message)
{
	struct link *link = &sides[choices & FROM_EAST];
	uint8_t *copy = zeroed(1, message.size);
	struct buffer buffer = { copy, 0, message.size, false };

	put_span(&buffer, message);
	if (!(choices & AS_IT_IS) && message.size >= 8) {
		set_u16(&buffer, 2, 0);
		set_u16(&buffer, 6, message.size);
	}
	config.keys.count = !!(choices & KEYED);
	arriving = (struct datagram){ .link = link,
				      .src = link->peer.address,
				      .hop_limit = RSVP_HOP_LIMIT,
				      .payload = buffer_span(&buffer) };
	CHECK(write(pipe_ends[1], "", 1) == 1);
	event_base_loop(loop_base(), EVLOOP_NONBLOCK);
	free(copy);
	if (choices & CUT)
		link_announce(link, LINK_NEW_PEER);
	CHECK(rate_fits(link->reserved, link->config.reservable, link->config.reservable));
}

int fuzz_input(const uint8_t *data, size_t size)
{
	struct host_output output;

	host_begin("", 0, &output);
	begin();
	datagrams_deliver(data, size, deliver);
	rsvp_show();
	for (int i = 0; i < 2; i++)
		link_announce(&sides[i], LINK_DOWN);
	host_end();
	CHECK(!labels && !sides[0].reserved && !sides[1].reserved && !strchr(output.out, '\x1b'));
	host_output_free(&output);
	return 0;
}
