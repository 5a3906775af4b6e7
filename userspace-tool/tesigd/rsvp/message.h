/* SPDX-License-Identifier: GPL-2.0 */
/* RSVP messages over IPv6 (RFC 2205, 2961 and 3209), as far as the daemon has a use for them. */
#ifndef TESIGD_RSVP_MESSAGE_H
#define TESIGD_RSVP_MESSAGE_H

#include "tesigd/base/bytes.h"
#include "tesigd/config.h"

/* So that any message fits in IPv6's least MTU. */
#define RSVP_MAX_BODY 1160
#define RSVP_MAX_SIZE 1232
#define RSVP_HOP_LIMIT 255
#define RSVP_MAX_ACKS 64

enum rsvp_type {
	RSVP_PATH = 1,
	RSVP_RESV,
	RSVP_PATH_ERR,
	RSVP_RESV_ERR,
	RSVP_PATH_TEAR,
	RSVP_RESV_TEAR,
	RSVP_ACK = 13,
	RSVP_HELLO = 20,
};

#define ERROR_KIND(code, value) ((code) << 16 | (value))

enum error_kind {
	ERROR_NO_BANDWIDTH = ERROR_KIND(1, 2),
	ERROR_NO_PATH = ERROR_KIND(3, 0),
	ERROR_UNKNOWN_CLASS = ERROR_KIND(13, 0),
	ERROR_UNKNOWN_TYPE = ERROR_KIND(14, 0),
	ERROR_TOO_MANY = ERROR_KIND(23, 1),
	ERROR_BAD_ROUTE = ERROR_KIND(24, 1),
	ERROR_BAD_STRICT_NODE = ERROR_KIND(24, 2),
	ERROR_BAD_LOOSE_NODE = ERROR_KIND(24, 3),
	ERROR_BAD_FIRST_NODE = ERROR_KIND(24, 4),
	ERROR_NO_ROUTE = ERROR_KIND(24, 5),
	ERROR_BAD_LABEL = ERROR_KIND(24, 6),
	ERROR_LOOP = ERROR_KIND(24, 7),
	ERROR_NO_LABEL = ERROR_KIND(24, 9),
	ERROR_BAD_L3PID = ERROR_KIND(24, 10),
	ERROR_REROUTE = ERROR_KIND(34, 0), /* RFC 5710 */
};

struct rsvp_error {
	struct in6_addr node;
	uint32_t kind;
};

/* Neither has padding, and the senders of a session sort next to each other. */
struct rsvp_session {
	struct in6_addr tail;
	uint8_t extended[16];
	uint32_t tunnel;
};

struct rsvp_key {
	struct rsvp_session session;
	struct in6_addr head;
	uint32_t lsp_id;
};

struct rsvp_message {
	enum rsvp_type type;
	struct rsvp_key key;
	struct in6_addr hop;
	uint32_t handle; /* the logical interface's */
	uint32_t refresh;
	uint64_t bandwidth;
	uint16_t l3pid;
	uint32_t label;
	char name[MAX_NAME + 1];
	struct span explicit, recorded; /* subobjects */
	struct rsvp_error error;

	bool is_request; /* of a Hello */
	uint32_t instance, far_instance, recovery;

	/* These are only read. */
	uint32_t objection; /* an error kind, for an object that is not understood */
	bool wants_ack;
	uint64_t id; /* the epoch, and the number */
	int ack_count;
	uint64_t acks[RSVP_MAX_ACKS];
	size_t digest_at; /* 0 if it is not signed */
	uint64_t key_id, sequence;
};

/* Returns what is wrong with it, or NULL. The message points into @bytes. */
const char *message_read(struct span bytes, struct rsvp_message *message);
/* The objects that its type has. */
void message_put_body(struct buffer *buffer, const struct rsvp_message *message);
void message_put_id(struct buffer *buffer, uint64_t id, bool is_ack);

/* Around the above, in an empty buffer. With a @key, the message is signed. */
void message_begin(struct buffer *buffer, enum rsvp_type type, const struct key *key);
void message_end(struct buffer *buffer, const struct key *key);
/* RFC 2747. @bytes is what @message was read from. */
bool message_is_signed_by(struct span bytes, const struct rsvp_message *message, uint32_t router);

const char *error_text(uint32_t kind);

#endif
