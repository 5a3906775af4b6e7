/* SPDX-License-Identifier: GPL-2.0 */
/* Writes a message's objects, and the header and the signature around them. */
#ifndef TESIGD_RSVP_WIRE_WRITE_H
#define TESIGD_RSVP_WIRE_WRITE_H

#include "message.h"
#include "tesigd/core/config.h"

/* What a packet has besides a body: IPv6 with a Router Alert, the header, INTEGRITY, MESSAGE_ID. */
#define RSVP_OVERHEAD (48 + RSVP_HEADER_SIZE + 52 + 12)
#define RSVP_MAX_PACKET 1500
#define RSVP_MAX_BODY (RSVP_MAX_PACKET - RSVP_OVERHEAD)

void put_word_object(struct buffer *buffer, enum object_type type, uint32_t word);
void put_long_object(struct buffer *buffer, enum object_type type, uint64_t words);
void put_object(struct buffer *buffer, enum object_type type, struct span body);

void put_session(struct buffer *buffer, const struct rsvp_session *session);
/* A SENDER_TEMPLATE or a FILTER_SPEC. */
void put_sender(struct buffer *buffer, enum object_type type, const struct rsvp_key *key);
/* With a @router, it also names the link as that router's interface @handle (RFC 3477, 4.2). */
void put_hop(struct buffer *buffer, const struct in6_addr *address, uint32_t handle,
	     uint32_t router);
void put_error(struct buffer *buffer, const struct rsvp_error *error);
void put_attribute(struct buffer *buffer, const char *name);
/* Those of @objects that a router passes on unread: POLICY_DATA, and classes from 192 on. */
void put_carried(struct buffer *buffer, struct span objects);

struct signature {
	const struct key *key; /* NULL for none */
	uint32_t router;
	uint64_t sequence;
};

/* Around the objects, in an empty buffer. */
void message_begin(struct buffer *buffer, enum rsvp_type type, const struct signature *signature);
void message_end(struct buffer *buffer, const struct signature *signature);
/* RFC 2747. @bytes is what @message was read from. */
bool message_is_signed_with(struct span bytes, const struct rsvp_message *message,
			    const struct key *key);

#endif
