// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "guard.h"

#define WINDOW 32

/* RFC 2747, 4.2: the highest sequence numbers that have come under one key, in no order. */
struct window {
	uint32_t key;
	int count;
	uint64_t seen[WINDOW];
};

struct guard {
	LIST(struct window) windows;
};

void guard_open(struct rsvp_peer *peer)
{
	peer->guard = zeroed(1, sizeof(*peer->guard));
}

void guard_close(struct rsvp_peer *peer)
{
	free(peer->guard->windows.at);
	free(peer->guard);
}

void guard_reset(struct rsvp_peer *peer)
{
	peer->guard->windows.count = 0;
}

static struct window *window_of(struct guard *guard, uint32_t key)
{
	struct window *fresh;

	list_for_each(window, &guard->windows)
		if (window->key == key)
			return window;
	fresh = list_add(&guard->windows);
	fresh->key = key;
	return fresh;
}

static bool is_before(uint64_t a, uint64_t b)
{
	return (int64_t)(a - b) < 0;
}

/* Nothing from before the first message counts, since an earlier run may have had it. */
static bool is_fresh(struct window *window, uint64_t sequence)
{
	uint64_t *lowest = window->seen;

	for (int i = 0; i < window->count; i++) {
		if (window->seen[i] == sequence)
			return false;
		if (is_before(window->seen[i], *lowest))
			lowest = &window->seen[i];
	}
	if (window->count && is_before(sequence, *lowest))
		return false;
	*(window->count < WINDOW ? &window->seen[window->count++] : lowest) = sequence;
	return true;
}

/* A tesigd puts its router ID before the key's, and another router may leave that part 0. */
static const char *authenticate(struct rsvp_peer *peer, struct span bytes,
				const struct rsvp_message *message)
{
	const struct key *key =
		config_key(peer->link->router->config, message->key_id & UINT16_MAX);
	uint32_t sender = message->key_id >> 16;

	if (!key || (sender && sender != peer->link->peer.id) ||
	    !message_is_signed_with(bytes, message, key))
		return "it is not signed with a key of this router's";
	return is_fresh(window_of(peer->guard, key->id), message->sequence) ? NULL :
									      "it is a replay";
}

static bool is_lenient(const struct rsvp_peer *peer)
{
	list_for_each(name, &rsvp_settings(peer->rsvp)->lenient_links)
		if (!strcmp(name->text, peer->link->config.name))
			return true;
	return false;
}

/* No router forwards a packet from or to a link-local address. An RSVP router takes a Path with a
 * Router Alert for itself, but teplane's module forwards one that comes by a routed port.
 */
static bool may_be_relayed(const struct link *link, const struct datagram *datagram,
			   enum rsvp_type type)
{
	if (datagram->hop_limit == RSVP_HOP_LIMIT || address_is_link_local(&datagram->src) ||
	    address_is_link_local(&datagram->dst))
		return false;
	return !(message_is_end_to_end(type) && datagram->has_alert && link->peer.is_foreign);
}

static const char *check_origin(const struct rsvp_peer *peer, const struct datagram *datagram,
				const struct rsvp_message *message)
{
	const struct in6_addr *sender =
		message_is_end_to_end(message->type) ? &message->hop : &datagram->src;

	if (is_lenient(peer))
		return message->may_be_relayed ?
			       "its hop limit is not 255, and a host could have sent it" :
			       NULL;
	/* RFC 5082: with any less it has been forwarded, and could be a host's. */
	if (datagram->hop_limit != RSVP_HOP_LIMIT)
		return "its hop limit is not 255; a router that sends less needs a key, or \"ttl-security off\"";
	/* An RSVP_HOP of an unknown type has no address, and is answered with an error. */
	if (address_is_set(sender) && !address_equal(sender, &peer->link->peer.neighbour->address))
		return "it is not from the OSPF neighbour's address; another needs a key, or \"ttl-security off\"";
	return NULL;
}

const char *guard_admit(struct rsvp_peer *peer, const struct datagram *datagram,
			struct rsvp_message *message)
{
	const char *fault = message_read(datagram->payload, message);

	if (fault)
		return fault;
	message->may_be_relayed = may_be_relayed(peer->link, datagram, message->type);
	if (peer->link->router->config->keys.count)
		fault = authenticate(peer, datagram->payload, message);
	else if (message_has(message, PART_INTEGRITY))
		fault = "it is signed, and this router has no key";
	else
		fault = check_origin(peer, datagram, message);
	/* RFC 2961, 4.4: answers go to the RSVP_HOP, and else to the source. */
	if (!message_has(message, PART_HOP))
		message->hop = datagram->src;
	if (!address_is_global(&message->hop) && !address_is_link_local(&message->hop))
		message->hop = peer->link->peer.neighbour->address;
	return fault;
}
