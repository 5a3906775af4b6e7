// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "object.h"
#include "tesigd/base/digest.h"

#define DIGEST_AT (RSVP_HEADER_SIZE + 20)
#define SERVICE_GENERAL 1
#define SERVICE_CONTROLLED_LOAD 5
#define FLOAT_INFINITY 0x7f800000
#define MAX_PACKET 1500
#define MIN_POLICED 40
/* Nothing pre-empts: set up at the lowest priority, and hold at the highest. */
#define SETUP_PRIORITY 7
#define HOLD_PRIORITY 0
#define WANTS_LABELS_AND_SHARING 0x06

static size_t begin_object(struct buffer *buffer, enum object object)
{
	put_u32(buffer, object);
	return buffer->size - 4;
}

static void end_object(struct buffer *buffer, size_t start)
{
	put_zeros(buffer, -buffer->size % 4);
	set_u16(buffer, start, buffer->size - start);
}

/* RFC 2210, 3.1 and 3.2.1: three headers, whose lengths are in words, and a token bucket. */
static void put_bucket(struct buffer *buffer, uint8_t service, uint64_t rate)
{
	put_u32(buffer, 7);
	put_u32(buffer, service << 24 | 6);
	put_u32(buffer, 127 << 24 | 5);
	put_rate(buffer, rate);
	put_rate(buffer, 8ULL * MAX_PACKET);
	put_u32(buffer, FLOAT_INFINITY);
	put_u32(buffer, MIN_POLICED);
	put_u32(buffer, MAX_PACKET);
}

static void put_contents(struct buffer *buffer, enum object object,
			 const struct rsvp_message *message)
{
	const struct rsvp_key *key = &message->key;

	switch (object) {
	case OBJECT_SESSION:
		put_address(buffer, &key->session.tail);
		put_u32(buffer, key->session.tunnel);
		put_bytes(buffer, key->session.extended, sizeof(key->session.extended));
		break;
	case OBJECT_FILTER:
	case OBJECT_SENDER:
		put_address(buffer, &key->head);
		put_u32(buffer, key->lsp_id);
		break;
	case OBJECT_HOP:
		put_address(buffer, &message->hop);
		put_u32(buffer, message->handle);
		break;
	case OBJECT_TIME_VALUES:
		put_u32(buffer, message->refresh);
		break;
	case OBJECT_ERROR:
		put_address(buffer, &message->error.node);
		put_u32(buffer, message->error.kind);
		break;
	case OBJECT_STYLE:
		put_u32(buffer, STYLE_SHARED_EXPLICIT);
		break;
	case OBJECT_FLOWSPEC:
		put_bucket(buffer, SERVICE_CONTROLLED_LOAD, message->bandwidth);
		break;
	case OBJECT_TSPEC:
		put_bucket(buffer, SERVICE_GENERAL, message->bandwidth);
		break;
	case OBJECT_LABEL:
		put_u32(buffer, message->label);
		break;
	case OBJECT_LABEL_REQUEST:
		put_u32(buffer, message->l3pid);
		break;
	case OBJECT_EXPLICIT:
		put_span(buffer, message->explicit);
		break;
	case OBJECT_RECORDED:
		put_span(buffer, message->recorded);
		break;
	case OBJECT_HELLO_REQUEST:
	case OBJECT_HELLO_ACK:
		put_u32(buffer, message->instance);
		put_u32(buffer, message->far_instance);
		break;
	case OBJECT_RESTART:
		/* RFC 3473, 9.1: forwarding does not depend on how long a restart takes. */
		put_u32(buffer, UINT32_MAX);
		put_u32(buffer, message->recovery);
		break;
	case OBJECT_ATTRIBUTE:
		put_u32(buffer, SETUP_PRIORITY << 24 | HOLD_PRIORITY << 16 |
					WANTS_LABELS_AND_SHARING << 8 | strlen(message->name));
		put_bytes(buffer, message->name, strlen(message->name));
		break;
	default:
		break;
	}
}

void message_put_body(struct buffer *buffer, const struct rsvp_message *message)
{
	for (const struct slot *slot = objects_of(message->type); slot->object; slot++) {
		enum object object = slot->object;
		size_t start;

		if (object == OBJECT_HELLO_REQUEST && !message->is_request)
			object = OBJECT_HELLO_ACK;
		if (object == OBJECT_EXPLICIT && !message->explicit.size)
			continue;
		/* RFC 3209, 4.4.3: a record that has grown too long is dropped. */
		if (object == OBJECT_RECORDED &&
		    (!message->recorded.size ||
		     4 + message->recorded.size > buffer->room - buffer->size))
			continue;
		start = begin_object(buffer, object);
		put_contents(buffer, object, message);
		end_object(buffer, start);
	}
}

void message_put_id(struct buffer *buffer, uint64_t id, bool is_ack)
{
	size_t start = begin_object(buffer, is_ack ? OBJECT_MESSAGE_ACK : OBJECT_MESSAGE_ID);

	put_u64(buffer, is_ack ? id : id | ACK_DESIRED);
	end_object(buffer, start);
}

void message_begin(struct buffer *buffer, enum rsvp_type type, const struct key *key)
{
	size_t start;

	put_u32(buffer, RSVP_VERSION << 28 | type << 16);
	put_u32(buffer, (uint32_t)RSVP_HOP_LIMIT << 24);
	if (!key)
		return;
	/* With the router's ID in the key's, its messages cannot be replayed as another's. */
	start = begin_object(buffer, OBJECT_INTEGRITY);
	put_u64(buffer, (uint64_t)config.self.router_id << 16 | key->id);
	put_u64(buffer, digest_sequence());
	put_zeros(buffer, DIGEST_SIZE);
	end_object(buffer, start);
}

void message_end(struct buffer *buffer, const struct key *key)
{
	static const uint8_t zeros[DIGEST_SIZE];

	set_u16(buffer, RSVP_HEADER_SIZE - 2, buffer->size);
	if (key && !buffer->full)
		digest_make(
			(struct span){ (const uint8_t *)key->secret, strlen(key->secret), false },
			buffer_span(buffer), DIGEST_AT, zeros, buffer->start + DIGEST_AT);
	set_u16(buffer, 2, (uint16_t)~checksum_add(0, buffer_span(buffer)) ?: UINT16_MAX);
}
