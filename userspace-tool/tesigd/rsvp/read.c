// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "object.h"
#include "tesigd/base/digest.h"

#define TOKEN_BUCKET 127
#define MUST_UNDERSTAND(class) ((class) < 0x80)

/* Of RFC 2205's classes, NULL, SCOPE, ADSPEC, POLICY_DATA and RESV_CONFIRM. */
static const uint8_t unused_classes[] = { 0, 7, 13, 14, 15 };
static const uint8_t used_classes[] = {
	1, 3, 4, 5, 6, 8, 9, 10, 11, 12, 16, 19, 20, 21, 22, 23, 24
};

/* RFC 2210, 3.1 and 3.2: only the token bucket's rate matters. */
static uint64_t read_bucket(struct span *body)
{
	uint64_t rate;

	get_span(body, 8);
	body->bad |= get_u8(body) != TOKEN_BUCKET;
	get_span(body, 3);
	rate = get_rate(body);
	get_span(body, body->size);
	return rate;
}

static void read_name(struct span *body, char name[MAX_NAME + 1])
{
	struct span text;

	get_span(body, 3);
	text = get_span(body, get_u8(body));
	memset(name, 0, MAX_NAME + 1);
	get_bytes(&text, name, text.size < MAX_NAME ? text.size : MAX_NAME);
	get_span(body, body->size);
}

static struct span read_subobjects(struct span *body)
{
	struct span all = *body;

	while (body->size) {
		size_t size = get_u16(body) & 0xff;

		get_span(body, size < 4 || size % 4 ? SIZE_MAX : size - 2);
	}
	return all;
}

static void read_integrity(struct span *body, struct rsvp_message *message, const uint8_t *start)
{
	message->key_id = get_u64(body) << 16 >> 16;
	message->sequence = get_u64(body);
	if (body->size == DIGEST_SIZE)
		message->digest_at = body->at - start;
	get_span(body, body->size);
}

/* RFC 2205, 3.10. */
static void pass_over(struct span *body, uint16_t object, struct rsvp_message *message)
{
	uint8_t class = object >> 8;

	get_span(body, body->size);
	if (memchr(used_classes, class, sizeof(used_classes)))
		message->objection = ERROR_UNKNOWN_TYPE | object;
	else if (MUST_UNDERSTAND(class) && !memchr(unused_classes, class, sizeof(unused_classes)))
		message->objection = ERROR_UNKNOWN_CLASS | object;
}

static void read_object(struct span *body, uint16_t object, struct rsvp_message *message,
			const uint8_t *start)
{
	struct rsvp_key *key = &message->key;

	switch (object) {
	case OBJECT_SESSION:
		key->session.tail = get_address(body);
		key->session.tunnel = get_u32(body) & UINT16_MAX;
		get_bytes(body, key->session.extended, sizeof(key->session.extended));
		break;
	case OBJECT_FILTER:
	case OBJECT_SENDER:
		key->head = get_address(body);
		key->lsp_id = get_u32(body) & UINT16_MAX;
		break;
	case OBJECT_HOP:
		message->hop = get_address(body);
		message->handle = get_u32(body);
		break;
	case OBJECT_INTEGRITY:
		read_integrity(body, message, start);
		break;
	case OBJECT_TIME_VALUES:
		message->refresh = get_u32(body);
		break;
	case OBJECT_ERROR:
		message->error.node = get_address(body);
		message->error.kind = get_u32(body) & 0xffffff;
		break;
	case OBJECT_STYLE:
		get_u32(body);
		break;
	case OBJECT_FLOWSPEC:
	case OBJECT_TSPEC:
		message->bandwidth = read_bucket(body);
		break;
	case OBJECT_LABEL:
		message->label = get_u32(body);
		break;
	case OBJECT_LABEL_REQUEST:
		message->l3pid = get_u32(body);
		break;
	case OBJECT_EXPLICIT:
		message->explicit = read_subobjects(body);
		break;
	case OBJECT_RECORDED:
		message->recorded = read_subobjects(body);
		break;
	case OBJECT_HELLO_REQUEST:
	case OBJECT_HELLO_ACK:
		message->is_request = object == OBJECT_HELLO_REQUEST;
		message->instance = get_u32(body);
		message->far_instance = get_u32(body);
		break;
	case OBJECT_RESTART:
		message->recovery = get_u64(body);
		break;
	case OBJECT_MESSAGE_ID:
		message->id = get_u64(body);
		message->wants_ack = message->id & ACK_DESIRED;
		message->id &= ACK_DESIRED - 1;
		break;
	case OBJECT_MESSAGE_ACK:
		message->ack_count -= message->ack_count == RSVP_MAX_ACKS;
		message->acks[message->ack_count++] = get_u64(body) & (ACK_DESIRED - 1);
		break;
	case OBJECT_ATTRIBUTE:
		read_name(body, message->name);
		break;
	default:
		pass_over(body, object, message);
	}
}

static const char *read_objects(struct span bytes, struct rsvp_message *message,
				const struct slot *slots, const uint8_t *start)
{
	unsigned int seen = 0;

	while (bytes.size) {
		size_t size = get_u16(&bytes);
		uint16_t object = get_u16(&bytes);
		struct span body = get_span(&bytes, size < 4 || size % 4 ? SIZE_MAX : size - 4);

		read_object(&body, object, message, start);
		if (body.bad || body.size)
			return "an object is malformed";
		if (object == OBJECT_HELLO_ACK)
			object = OBJECT_HELLO_REQUEST;
		for (int i = 0; slots[i].object; i++) {
			if (slots[i].object == object && seen & 1U << i)
				return "an object comes twice";
			seen |= (slots[i].object == object) << i;
		}
	}
	for (int i = 0; slots[i].object; i++)
		if (!slots[i].optional && !(seen & 1U << i))
			return "an object is missing";
	return NULL;
}

const char *message_read(struct span bytes, struct rsvp_message *message)
{
	struct span rest = bytes;
	const struct slot *slots;
	uint16_t checksum;

	*message = (struct rsvp_message){ 0 };
	if (get_u8(&rest) >> 4 != RSVP_VERSION)
		return "its version is not 1";
	message->type = get_u8(&rest);
	checksum = get_u16(&rest);
	get_u16(&rest);
	if (get_u16(&rest) != bytes.size || rest.bad)
		return "its length is wrong";
	if (checksum && checksum_add(0, bytes) != UINT16_MAX)
		return "its checksum is wrong";
	slots = objects_of(message->type);
	if (!slots)
		return "its type is not known";
	return read_objects(rest, message, slots, bytes.at);
}

/* The digest is of the message with no checksum. */
bool message_is_signed_by(struct span bytes, const struct rsvp_message *message, uint32_t router)
{
	static const uint8_t zeros[DIGEST_SIZE];
	static uint8_t copy[UINT16_MAX];
	const struct key *key = config_key(message->key_id & UINT16_MAX);
	struct buffer buffer = BUFFER(copy);

	if (!message->digest_at || !key || message->key_id >> 16 != router)
		return false;
	put_span(&buffer, bytes);
	set_u16(&buffer, 2, 0);
	return digest_is_right(
		(struct span){ (const uint8_t *)key->secret, strlen(key->secret), false },
		buffer_span(&buffer), message->digest_at, zeros);
}
