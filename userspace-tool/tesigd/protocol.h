/* SPDX-License-Identifier: GPL-2.0 */
/* What the daemon asks of each protocol. They share only the links and the TE database. */
#ifndef TESIGD_PROTOCOL_H
#define TESIGD_PROTOCOL_H

struct link;

enum link_event {
	LINK_UP,
	LINK_DOWN,
	LINK_NEW_PEER,	/* another router, or address, is at its far end */
	LINK_PEER_LOST, /* the peer is no longer heard; it stays the link's until there is a new one
			 */
	LINK_CHANGED,	/* something that other routers are told of it */
};

struct protocol {
	/* Opens its sockets, while the daemon has its privileges. Returns an enum status. */
	int (*open)(void);
	void (*hear_of)(struct link *link, enum link_event event);
};

extern const struct protocol ospf_protocol, rsvp_protocol;
/* Ends in NULL. */
extern const struct protocol *const protocols[];

#endif
