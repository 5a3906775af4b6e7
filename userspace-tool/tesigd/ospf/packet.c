// SPDX-License-Identifier: GPL-2.0
#include "packet.h"
#include "auth.h"
#include "tesigd/base/names.h"

#define VERSION 3
#define IPV6_HEADER_SIZE 40
#define CHECKSUM_OFFSET 12
#define UPDATE_COUNT_SIZE 4

const struct in6_addr all_spf_routers = { .s6_addr = { 0xff, 0x02, [15] = 5 } };
int ospf_socket;

/* RFC 5340 A.3.1 */
static uint16_t sum_of(const struct in6_addr *src, const struct in6_addr *dst, struct span packet)
{
	uint8_t bytes[IPV6_HEADER_SIZE];
	struct buffer pseudo = BUFFER(bytes);

	put_address(&pseudo, src);
	put_address(&pseudo, dst);
	put_u32(&pseudo, packet.size);
	put_u32(&pseudo, OSPF_PROTOCOL);
	return checksum_add(checksum_add(0, buffer_span(&pseudo)), packet);
}

static bool is_signed_hello(struct packet packet)
{
	get_u32(&packet.body);
	return packet.type == HELLO && get_u32(&packet.body) & OPTION_AT;
}

/* RFC 7166 4.2: a trailer takes the place of the checksum. */
static bool is_intact(const struct datagram *datagram, struct packet *packet)
{
	struct span whole = { datagram->payload.at, PACKET_HEADER_SIZE + packet->body.size, false };

	if (config.keys.count)
		return auth_check(datagram, whole.size, &packet->sequence);
	if (is_signed_hello(*packet))
		link_complain(datagram->link,
			      "the neighbour signs OSPF, and this router has no key");
	else if (sum_of(&datagram->src, &datagram->dst, whole) != 0xffff)
		link_complain(datagram->link, "an OSPF packet has a wrong checksum");
	else
		return true;
	return false;
}

/* RFC 5340 4.2.2 */
bool packet_read(const struct datagram *datagram, struct packet *packet)
{
	struct span rest = datagram->payload;
	uint8_t version = get_u8(&rest), type = get_u8(&rest), instance;
	uint16_t size = get_u16(&rest);
	uint32_t router = get_u32(&rest), area = get_u32(&rest);

	get_u16(&rest);
	instance = get_u8(&rest);
	get_u8(&rest);
	if (version != VERSION || instance != config.self.instance || size < PACKET_HEADER_SIZE)
		return false;
	*packet = (struct packet){ type, router, datagram->src, 0,
				   get_span(&rest, size - PACKET_HEADER_SIZE) };
	if (rest.bad || type < HELLO || type > ACK || !router ||
	    !IN6_IS_ADDR_LINKLOCAL(&datagram->src) || !is_intact(datagram, packet))
		return false;
	if (area != config.self.area)
		link_complain(datagram->link, "the neighbour is in area %s, and this router in %s",
			      id_name(area), id_name(config.self.area));
	else if (router == config.self.router_id)
		link_complain(datagram->link, "the neighbour has this router's ID, %s",
			      id_name(router));
	else
		return true;
	return false;
}

/* RFC 7166 2.1 */
uint32_t packet_options(void)
{
	return OWN_OPTIONS | (config.keys.count ? OPTION_AT : 0);
}

struct draft draft_begin(struct link *link, enum packet_type type)
{
	static uint8_t bytes[UINT16_MAX];

	return (struct draft){ .link = link, .type = type, .body = BUFFER(bytes) };
}

bool draft_fits(const struct draft *draft, size_t size)
{
	size += IPV6_HEADER_SIZE + PACKET_HEADER_SIZE + draft->body.size;
	size += draft->type == UPDATE ? UPDATE_COUNT_SIZE : 0;
	size += config.keys.count ? TRAILER_SIZE : 0;
	return size <= draft->link->mtu && size <= UINT16_MAX;
}

void draft_send(struct draft *draft)
{
	static uint8_t bytes[UINT16_MAX];
	const struct in6_addr *src = &draft->link->local;
	struct buffer packet = BUFFER(bytes);

	put_u8(&packet, VERSION);
	put_u8(&packet, draft->type);
	put_u16(&packet, 0);
	put_u32(&packet, config.self.router_id);
	put_u32(&packet, config.self.area);
	put_u16(&packet, 0);
	put_u8(&packet, config.self.instance);
	put_u8(&packet, 0);
	if (draft->type == UPDATE)
		put_u32(&packet, draft->items);
	put_span(&packet, buffer_span(&draft->body));
	set_u16(&packet, 2, packet.size);
	if (config.keys.count)
		auth_sign(&packet, src);
	else
		set_u16(&packet, CHECKSUM_OFFSET,
			~sum_of(src, &all_spf_routers, buffer_span(&packet)));
	raw_send(ospf_socket, draft->link, &all_spf_routers, buffer_span(&packet));
	draft->body.size = draft->items = 0;
	draft->sent++;
}

/* An item that is larger than the MTU goes alone, and the kernel fragments it. */
void draft_add(struct draft *draft, size_t size)
{
	if (!draft_fits(draft, size))
		draft_end(draft);
	draft->items++;
}

void draft_end(struct draft *draft)
{
	if (draft->items)
		draft_send(draft);
}
