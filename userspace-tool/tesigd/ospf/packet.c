// SPDX-License-Identifier: GPL-2.0
#include "packet.h"
#include "auth.h"
#include "tesigd/base/names.h"
#include "tesigd/core/socket.h"

#define VERSION 3
#define IPV6_HEADER_SIZE 40
#define CHECKSUM_OFFSET 12
#define UPDATE_COUNT_SIZE 4

const struct in6_addr all_spf_routers = { .s6_addr = { 0xff, 0x02, [15] = 5 } };

/* RFC 5340 A.3.1 */
uint16_t packet_sum(const struct in6_addr *src, const struct in6_addr *dst, struct span packet)
{
	uint8_t bytes[IPV6_HEADER_SIZE];
	struct buffer pseudo = BUFFER(bytes);

	put_address(&pseudo, src);
	put_address(&pseudo, dst);
	put_u32(&pseudo, packet.size);
	put_u32(&pseudo, OSPF_PROTOCOL);
	return checksum_add(checksum_add(0, buffer_span(&pseudo)), packet);
}

static bool has_options(const struct packet *packet)
{
	return packet->type == HELLO || packet->type == DESCRIPTION;
}

static bool has_at_bit(struct packet packet)
{
	if (packet.type == HELLO)
		get_u32(&packet.body);
	return has_options(&packet) && get_u32(&packet.body) & OPTION_AT;
}

/* RFC 7166 4.2, 4.6 and 5: a trailer takes the place of the checksum, unless there is no key. */
static bool is_intact(const struct link *link, const struct datagram *datagram,
		      struct packet *packet)
{
	struct span whole = { datagram->payload.at, PACKET_HEADER_SIZE + packet->body.size, false };

	if (link->router->config->keys.count)
		return auth_check(link->router->config, datagram, whole.size, &packet->sequence) &&
		       (!has_options(packet) || has_at_bit(*packet));
	if (packet_sum(&datagram->src, &datagram->dst, whole) == 0xffff)
		return true;
	if (has_at_bit(*packet))
		link_complain(link, "the neighbour signs OSPF, and this router has no key");
	else
		link_complain(link, "an OSPF packet has a wrong checksum");
	return false;
}

static bool is_well_addressed(const struct datagram *datagram)
{
	if (!address_is_link_local(&datagram->src))
		return false;
	interface_for_each_address(own, datagram->interface)
		if (address_equal(&own->prefix.address, &datagram->dst))
			return true;
	return address_equal(&datagram->dst, &all_spf_routers);
}

/* RFC 5340 4.2.2 */
bool packet_read(const struct adjacency *adjacency, const struct datagram *datagram,
		 struct packet *packet)
{
	const struct ospf_settings *settings = ospf_settings(adjacency->ospf);
	const struct link *link = adjacency->link;
	struct span rest = datagram->payload;
	uint8_t version = get_u8(&rest), type = get_u8(&rest), instance;
	uint16_t size = get_u16(&rest);
	uint32_t router = get_u32(&rest), area = get_u32(&rest);

	get_u16(&rest);
	instance = get_u8(&rest);
	get_u8(&rest);
	if (version != VERSION || instance != settings->instance || size < PACKET_HEADER_SIZE)
		return false;
	*packet = (struct packet){ type, router, datagram->src, 0,
				   get_span(&rest, size - PACKET_HEADER_SIZE) };
	if (rest.bad || type < HELLO || type > ACK || !router || !is_well_addressed(datagram) ||
	    !is_intact(link, datagram, packet))
		return false;
	if (area != settings->area)
		link_complain(link, "the neighbour is in area %s, and this router in %s",
			      id_name(area), id_name(settings->area));
	else if (router == ospf_router_id(adjacency->ospf))
		link_complain(link, "the neighbour has this router's ID, %s", id_name(router));
	else
		return true;
	return false;
}

/* RFC 7166 2.1 */
uint32_t packet_options(const struct ospf *ospf)
{
	return OWN_OPTIONS | (ospf_config(ospf)->keys.count ? OPTION_AT : 0);
}

struct draft draft_begin(struct adjacency *adjacency, enum packet_type type)
{
	return (struct draft){ .adjacency = adjacency,
			       .type = type,
			       .body = BUFFER(adjacency->ospf->scratch->draft) };
}

bool draft_fits(const struct draft *draft, size_t size)
{
	size += IPV6_HEADER_SIZE + PACKET_HEADER_SIZE + draft->body.size;
	size += draft->type == UPDATE ? UPDATE_COUNT_SIZE : 0;
	size += ospf_config(draft->adjacency->ospf)->keys.count ? TRAILER_SIZE : 0;
	return size <= link_mtu(draft->adjacency->link) && size <= UINT16_MAX;
}

void draft_send(struct draft *draft)
{
	struct ospf *ospf = draft->adjacency->ospf;
	const struct link *link = draft->adjacency->link;
	const struct key *key = config_signing_key(ospf_config(ospf));
	struct buffer packet = BUFFER(ospf->scratch->packet);
	struct datagram datagram = { link->user.interface, link->local, all_spf_routers,
				     .hop_limit = 1 };

	put_u8(&packet, VERSION);
	put_u8(&packet, draft->type);
	put_u16(&packet, 0);
	put_u32(&packet, ospf_router_id(ospf));
	put_u32(&packet, ospf_settings(ospf)->area);
	put_u16(&packet, 0);
	put_u8(&packet, ospf_settings(ospf)->instance);
	put_u8(&packet, 0);
	if (draft->type == UPDATE)
		put_u32(&packet, draft->items);
	put_span(&packet, buffer_span(&draft->body));
	set_u16(&packet, 2, packet.size);
	if (key)
		auth_sign(&packet, key, router_next_sequence(link->router), &link->local);
	else
		set_u16(&packet, CHECKSUM_OFFSET,
			~packet_sum(&link->local, &all_spf_routers, buffer_span(&packet)));
	datagram.payload = buffer_span(&packet);
	socket_send(ospf->instance.sockets, &datagram, NULL);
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
