// SPDX-License-Identifier: GPL-2.0
/*
 * A router between two neighbours. Unless it is to go as it is, a packet gets the checksums or
 * the trailer that it needs.
 */
#include <stdlib.h>
#include <string.h>

#include "../fuzzer.h"
#include "datagrams.h"
#include "host.h"
#include "links.h"
#include "tesigd/ospf/auth.h"
#include "tesigd/ospf/ospf.h"
#include "tesigd/ted.h"

enum { LATER = 16, MUCH_LATER = 32 };

#define MAX_TIMERS 32
#define OWN_ID 2

const struct protocol *const protocols[] = { &ospf_protocol, NULL };

static struct datagram arriving;
static void (*read_socket)(void);
static struct timer *timers[MAX_TIMERS];
static int64_t now = ONE_SECOND;

/* These take the place of loop.c, so that an hour can pass at once. */
int64_t loop_now(void)
{
	return now;
}

void loop_on_input(int fd, void (*handler)(void))
{
	(void)fd;
	read_socket = handler;
}

static struct timer **place_of(const struct timer *timer)
{
	int i = 0;

	while (timers[i] != timer)
		CHECK(++i < MAX_TIMERS);
	return &timers[i];
}

void timer_init(struct timer *timer, loop_handler *handler, void *context)
{
	*timer = (struct timer){ NULL, handler, context, NEVER };
	*place_of(NULL) = timer;
}

void timer_init_bulk(struct timer *timer, loop_handler *handler, void *context)
{
	timer_init(timer, handler, context);
}

void timer_free(struct timer *timer)
{
	*place_of(timer) = NULL;
}

void timer_at(struct timer *timer, int64_t due)
{
	timer->due = due;
}

void timer_by(struct timer *timer, int64_t due)
{
	if (due < timer->due)
		timer->due = due;
}

void timer_within(struct timer *timer, int64_t delay)
{
	timer_by(timer, now + delay);
}

static void pass(int64_t time)
{
	now += time;
	for (int i = 0; i < MAX_TIMERS; i++) {
		if (!timers[i] || timers[i]->due > now)
			continue;
		timers[i]->due = NEVER;
		timers[i]->handler(timers[i]->context);
	}
}

static uint16_t sum_of(const struct in6_addr *src, struct span packet)
{
	uint8_t bytes[40];
	struct buffer pseudo = BUFFER(bytes);

	put_address(&pseudo, src);
	put_address(&pseudo, &all_spf_routers);
	put_u64(&pseudo, (uint64_t)OSPF_PROTOCOL << 32 | packet.size);
	return checksum_add(checksum_add(0, buffer_span(&pseudo)), packet);
}

int raw_open(int protocol, const char *name)
{
	(void)protocol, (void)name;
	return 0;
}

void raw_join(int fd, struct link *link, const struct in6_addr *group, bool join)
{
	(void)fd, (void)link, (void)group, (void)join;
}

void raw_receive(int fd, void (*receiver)(const struct datagram *datagram))
{
	(void)fd;
	receiver(&arriving);
}

void raw_send(int fd, struct link *link, const struct in6_addr *to, struct span bytes)
{
	struct datagram sent = { .link = link, .src = link->local, .payload = bytes };
	uint64_t sequence;

	(void)fd, (void)to;
	CHECK(link->up && !bytes.bad);
	CHECK(config.keys.count ? auth_check(&sent, bytes.size - TRAILER_SIZE, &sequence) :
				  sum_of(&link->local, bytes) == 0xffff);
}

static struct in6_addr link_local(uint8_t last)
{
	return (struct in6_addr){ .s6_addr = { 0xfe, 0x80, [15] = last } };
}

static void set_link(int slot, bool up)
{
	sides[slot] = (struct link){ .config = { "eth", 10000000, 10000000, 1 },
				     .slot = slot,
				     .up = up,
				     .ifindex = slot + 1,
				     .mtu = 1500,
				     .local = link_local(OWN_ID) };
	link_announce(&sides[slot], up ? LINK_UP : LINK_DOWN);
}

static void mend_lsas(struct buffer *packet, struct span rest)
{
	get_u32(&rest);
	while (rest.size >= LSA_HEADER_SIZE) {
		size_t offset = rest.at - packet->start;
		struct lsa_header header = lsa_get_header(&rest, NULL);
		struct span body = get_span(&rest, (size_t)header.size - LSA_HEADER_SIZE);

		set_u16(packet, offset + 16, lsa_checksum(&header, body));
	}
}

static void mend(struct buffer *packet)
{
	const struct exchange *exchange = &neighbours[arriving.link->slot]->exchange;
	struct span body = buffer_span(packet);

	get_span(&body, PACKET_HEADER_SIZE);
	if (body.bad)
		return;
	if (packet->start[1] == UPDATE)
		mend_lsas(packet, body);
	if (packet->start[1] == DESCRIPTION && body.size >= 12 && !(body.at[7] & 1)) {
		set_u16(packet, 24, exchange->sequence >> 16);
		set_u16(packet, 26, exchange->sequence);
	}
	set_u16(packet, 2, packet->size);
	set_u16(packet, 12, 0);
	if (config.keys.count)
		auth_sign(packet, &arriving.src);
	else
		set_u16(packet, 12, ~sum_of(&arriving.src, buffer_span(packet)));
}

static void deliver(uint8_t choices, struct span bytes)
{
	size_t room = bytes.size + ((choices & (KEYED | AS_IT_IS)) == KEYED ? TRAILER_SIZE : 0);
	struct buffer packet = { zeroed(1, room), 0, room, false };
	int slot = choices & FROM_EAST;

	config.keys.count = !!(choices & KEYED);
	arriving = (struct datagram){
		&sides[slot], link_local(1 + 2 * slot), all_spf_routers, 1, { 0 }
	};
	put_span(&packet, bytes);
	if (!(choices & AS_IT_IS))
		mend(&packet);
	arriving.payload = buffer_span(&packet);
	read_socket();
	free(packet.start);
	pass(choices & MUCH_LATER ? 1800 * ONE_SECOND : choices & LATER ? 3 * ONE_SECOND : 50);
	if (choices & CUT) {
		set_link(slot, false);
		set_link(slot, true);
	}
}

static void begin(void)
{
	static struct key key = { 7, "correct-horse" };

	config = (struct config){ .self = { .router_id = OWN_ID, .address.s6_addr = { 0xfd } },
				  .ospf_hello = 10 * ONE_SECOND,
				  .ospf_dead = 40 * ONE_SECOND,
				  .ospf_retransmit = ONE_SECOND,
				  .keys.at = &key };
	if (!read_socket)
		CHECK(!ospf_protocol.open());
	set_link(0, true);
	set_link(1, true);
}

static void end(void)
{
	const struct ted_router *self;

	set_link(0, false);
	set_link(1, false);
	for (int i = 0; i < 6; i++)
		pass(1800 * ONE_SECOND);
	for (int i = 0; i < 6; i++)
		pass(3 * ONE_SECOND);
	self = ted_router(OWN_ID);
	CHECK(lsdb.items.count == 2 && ted_get()->routers.items.count == 1);
	CHECK(self && IN6_ARE_ADDR_EQUAL(&self->address, &config.self.address));
}

int fuzz_input(const uint8_t *data, size_t size)
{
	struct host_output output;

	host_begin("", 0, &output);
	begin();
	datagrams_deliver(data, size, deliver);
	ted_show();
	end();
	host_end();
	host_output_free(&output);
	return 0;
}
