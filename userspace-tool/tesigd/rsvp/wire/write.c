// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "tesigd/base/digest.h"
#include "write.h"

#define CHECKSUM_AT 2
#define LENGTH_AT 6
#define DIGEST_AT (RSVP_HEADER_SIZE + 20)
#define TLV_INTERFACE_INDEX (3 << 16 | 12)
/* Nothing pre-empts: set up at the lowest priority, and hold at the highest. */
#define SETUP_PRIORITY 7
#define HOLD_PRIORITY 0

static const uint8_t no_digest[DIGEST_SIZE];

void put_word_object(struct buffer *buffer, enum object_type type, uint32_t word)
{
	size_t start = object_begin(buffer, type);

	put_u32(buffer, word);
	object_end(buffer, start);
}

void put_long_object(struct buffer *buffer, enum object_type type, uint64_t words)
{
	size_t start = object_begin(buffer, type);

	put_u64(buffer, words);
	object_end(buffer, start);
}

void put_object(struct buffer *buffer, enum object_type type, struct span body)
{
	size_t start = object_begin(buffer, type);

	put_span(buffer, body);
	object_end(buffer, start);
}

void put_session(struct buffer *buffer, const struct rsvp_session *session)
{
	size_t start = object_begin(buffer, OBJECT_SESSION);

	put_address(buffer, &session->tail);
	put_u32(buffer, session->tunnel);
	put_bytes(buffer, session->extended,
		  session->is_short ? SHORT_EXTENDED_SIZE : sizeof(session->extended));
	object_end(buffer, start);
}

void put_sender(struct buffer *buffer, enum object_type type, const struct rsvp_key *key)
{
	size_t start = object_begin(buffer, type);

	put_address(buffer, &key->head);
	put_u32(buffer, key->lsp_id);
	object_end(buffer, start);
}

void put_hop(struct buffer *buffer, const struct in6_addr *address, uint32_t handle,
	     uint32_t router)
{
	size_t start = object_begin(buffer, router ? OBJECT_HOP_WITH_ID : OBJECT_HOP);

	put_address(buffer, address);
	put_u32(buffer, handle);
	if (router) {
		put_u32(buffer, TLV_INTERFACE_INDEX);
		put_u32(buffer, router);
		put_u32(buffer, handle);
	}
	object_end(buffer, start);
}

void put_error(struct buffer *buffer, const struct rsvp_error *error)
{
	size_t start = object_begin(buffer, OBJECT_ERROR);

	put_address(buffer, &error->node);
	put_u32(buffer, (uint32_t)error->flags << 24 | error->kind);
	object_end(buffer, start);
}

void put_attribute(struct buffer *buffer, const char *name)
{
	size_t start = object_begin(buffer, OBJECT_ATTRIBUTE);

	put_u8(buffer, SETUP_PRIORITY);
	put_u8(buffer, HOLD_PRIORITY);
	put_u8(buffer, WANTS_LABELS_RECORDED | WANTS_SHARING);
	put_u8(buffer, strlen(name));
	put_bytes(buffer, name, strlen(name));
	object_end(buffer, start);
}

void put_carried(struct buffer *buffer, struct span objects)
{
	struct object object;

	while (object_next(&objects, &object)) {
		uint8_t class = object_class(&object);

		if (class == CLASS_POLICY ||
		    (class >= FIRST_CARRIED_CLASS && class != CLASS_ATTRIBUTE))
			put_span(buffer, object.whole);
	}
}

void message_begin(struct buffer *buffer, enum rsvp_type type, const struct signature *signature)
{
	size_t start;

	put_u32(buffer, RSVP_VERSION << 28 | type << 16);
	put_u32(buffer, (uint32_t)RSVP_HOP_LIMIT << 24);
	if (!signature->key)
		return;
	/* With the router's ID in the key's, its messages cannot be replayed as another's. */
	start = object_begin(buffer, OBJECT_INTEGRITY);
	put_u64(buffer, (uint64_t)signature->router << 16 | signature->key->id);
	put_u64(buffer, signature->sequence);
	put_zeros(buffer, DIGEST_SIZE);
	object_end(buffer, start);
}

void message_end(struct buffer *buffer, const struct signature *signature)
{
	set_u16(buffer, LENGTH_AT, buffer->size);
	if (signature->key && !buffer->full)
		digest_make(span_of_text(signature->key->secret), buffer_span(buffer), DIGEST_AT,
			    no_digest, buffer->start + DIGEST_AT);
	set_u16(buffer, CHECKSUM_AT, (uint16_t)~checksum_add(0, buffer_span(buffer)) ?: UINT16_MAX);
}

/* The digest is of the message with no checksum. */
bool message_is_signed_with(struct span bytes, const struct rsvp_message *message,
			    const struct key *key)
{
	struct buffer copy = { .room = bytes.size };
	bool is_right;

	if (message->digest.size != DIGEST_SIZE)
		return false;
	copy.start = zeroed(1, copy.room);
	put_span(&copy, bytes);
	set_u16(&copy, CHECKSUM_AT, 0);
	is_right = digest_is_right(span_of_text(key->secret), buffer_span(&copy),
				   message->digest.at - bytes.at, no_digest);
	free(copy.start);
	return is_right;
}
