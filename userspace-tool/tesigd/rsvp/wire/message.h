/* SPDX-License-Identifier: GPL-2.0 */
/* RSVP messages for LSP tunnels over IPv6 (RFC 2205, 2961, 3209 and 3473), as they are read. */
#ifndef TESIGD_RSVP_WIRE_MESSAGE_H
#define TESIGD_RSVP_WIRE_MESSAGE_H

#include "error.h"
#include "object.h"

#define RSVP_VERSION 1
#define RSVP_HEADER_SIZE 8
#define RSVP_HOP_LIMIT 255
#define ACK_DESIRED (1ULL << 56)
#define SHORT_EXTENDED_SIZE 4

enum rsvp_type {
	RSVP_PATH = 1,
	RSVP_RESV,
	RSVP_PATH_ERR,
	RSVP_RESV_ERR,
	RSVP_PATH_TEAR,
	RSVP_RESV_TEAR,
	RSVP_RESV_CONF,
	RSVP_ACK = 13,
	RSVP_HELLO = 20,
	RSVP_TYPES,
};

enum { STYLE_FIXED_FILTER = 0x0a, STYLE_SHARED_EXPLICIT = 0x12 };

/* The flags of a SESSION_ATTRIBUTE. */
enum { WANTS_LABELS_RECORDED = 2, WANTS_SHARING = 4 };

/* Neither has padding, and the senders of a session sort next to each other. */
struct rsvp_session {
	struct in6_addr tail;
	uint8_t extended[16];
	uint16_t tunnel;
	uint16_t is_short; /* it came with only the 4 bytes of @extended that IPv4's has */
};

struct rsvp_key {
	struct rsvp_session session;
	struct in6_addr head;
	uint32_t lsp_id;
};

/* The classes of which a message keeps its first object. */
enum part {
	PART_SESSION,
	PART_HOP,
	PART_INTEGRITY,
	PART_TIME_VALUES,
	PART_ERROR,
	PART_STYLE,
	PART_FLOWSPEC,
	PART_FILTER,
	PART_SENDER,
	PART_TSPEC,
	PART_ADSPEC,
	PART_LABEL,
	PART_LABEL_REQUEST,
	PART_EXPLICIT,
	PART_RECORDED,
	PART_HELLO,
	PART_MESSAGE_ID,
	PART_RECOVERY_LABEL,
	PART_RESTART,
	PART_ATTRIBUTE,
	PARTS,
};

/* Its spans point into what it was read from. */
struct rsvp_message {
	enum rsvp_type type;
	struct span objects;
	struct span parts[PARTS]; /* whole objects, of whatever C-Type; empty if it has none */
	uint32_t objection;	  /* an error kind, for an object that is not understood */

	struct rsvp_key key; /* with the sender of a Path, or of the first flow */
	struct in6_addr hop;
	uint32_t handle; /* the logical interface's */
	uint32_t refresh;
	struct rsvp_error error;
	uint32_t style;

	uint64_t bandwidth;
	uint16_t l3pid;
	uint32_t recovery_label;
	struct span explicit, recorded; /* subobjects */
	struct span name;
	uint8_t wishes;
	bool needs_colours; /* its affinities ask for some */

	bool is_request, wants_resvs; /* of a Hello */
	uint32_t instance, far_instance, recovery;

	uint64_t id; /* the epoch, and the number */
	bool wants_ack;

	struct span digest;
	uint64_t key_id, sequence;
	bool may_be_relayed; /* the receiver sets this, by its IP header */
};

/* One sender's share of a Resv, a ResvErr or a ResvTear. */
struct rsvp_flow {
	struct rsvp_key key;
	struct span flowspec, filter, record; /* whole objects */
	struct span recorded;		      /* subobjects */
	uint64_t bandwidth;
	uint32_t label;
};

/* Returns what is wrong with it, or NULL. */
const char *message_read(struct span bytes, struct rsvp_message *message);
/* Reads objects that have passed message_read(), or that this router wrote. */
void message_read_kept(struct span objects, struct rsvp_message *message);
/* Takes the next flow from @rest, which starts as the message's objects. @flow starts as zeros. */
bool message_next_flow(const struct rsvp_message *message, struct span *rest,
		       struct rsvp_flow *flow);

static inline bool message_has(const struct rsvp_message *message, enum part part)
{
	return message->parts[part].size;
}

/* Whether it is addressed from the head to the tail, and not to a neighbour. */
static inline bool message_is_end_to_end(enum rsvp_type type)
{
	return type == RSVP_PATH || type == RSVP_PATH_TEAR;
}

/* RFC 2961, 4.5. Each is an epoch and a number, or 0 for none. */
static inline bool message_id_is_older(uint64_t id, uint64_t than)
{
	return id && than && id >> 32 == than >> 32 && (int32_t)(uint32_t)(than - id) > 0;
}

#endif
