/* SPDX-License-Identifier: GPL-2.0 */
/* The objects of RSVP (RFC 2205, 3.1.2). One is named by its class and then its C-Type. */
#ifndef TESIGD_RSVP_WIRE_OBJECT_H
#define TESIGD_RSVP_WIRE_OBJECT_H

#include "tesigd/base/bytes.h"

#define OBJECT_HEADER_SIZE 4

enum object_class {
	CLASS_NULL = 0,
	CLASS_SESSION = 1,
	CLASS_HOP = 3,
	CLASS_INTEGRITY = 4,
	CLASS_TIME_VALUES = 5,
	CLASS_ERROR = 6,
	CLASS_SCOPE = 7,
	CLASS_STYLE = 8,
	CLASS_FLOWSPEC = 9,
	CLASS_FILTER = 10,
	CLASS_SENDER = 11,
	CLASS_TSPEC = 12,
	CLASS_ADSPEC = 13,
	CLASS_POLICY = 14,
	CLASS_CONFIRM = 15,
	CLASS_LABEL = 16,
	CLASS_LABEL_REQUEST = 19,
	CLASS_EXPLICIT = 20,
	CLASS_RECORDED = 21,
	CLASS_HELLO = 22,
	CLASS_MESSAGE_ID = 23,
	CLASS_MESSAGE_ACK = 24,
	CLASS_RECOVERY_LABEL = 34,
	/* RFC 2205, 3.10: an unknown class from here on is ignored, and from the next passed on. */
	FIRST_IGNORED_CLASS = 128,
	FIRST_CARRIED_CLASS = 192,
	CLASS_RESTART = 131,
	CLASS_PRIVATE = 188,
	CLASS_ATTRIBUTE = 207,
};

enum object_type {
	OBJECT_SESSION = CLASS_SESSION << 8 | 8,
	OBJECT_HOP = CLASS_HOP << 8 | 2,
	OBJECT_HOP_WITH_ID = CLASS_HOP << 8 | 4, /* RFC 3473, 8.1.1 */
	OBJECT_INTEGRITY = CLASS_INTEGRITY << 8 | 1,
	OBJECT_TIME_VALUES = CLASS_TIME_VALUES << 8 | 1,
	OBJECT_ERROR = CLASS_ERROR << 8 | 2,
	OBJECT_ERROR_WITH_ID = CLASS_ERROR << 8 | 4,
	OBJECT_STYLE = CLASS_STYLE << 8 | 1,
	OBJECT_FLOWSPEC = CLASS_FLOWSPEC << 8 | 2,
	OBJECT_FILTER = CLASS_FILTER << 8 | 8,
	OBJECT_SENDER = CLASS_SENDER << 8 | 8,
	OBJECT_TSPEC = CLASS_TSPEC << 8 | 2,
	OBJECT_ADSPEC = CLASS_ADSPEC << 8 | 2,
	OBJECT_LABEL = CLASS_LABEL << 8 | 1,
	OBJECT_LABEL_REQUEST = CLASS_LABEL_REQUEST << 8 | 1,
	OBJECT_EXPLICIT = CLASS_EXPLICIT << 8 | 1,
	OBJECT_RECORDED = CLASS_RECORDED << 8 | 1,
	OBJECT_HELLO_REQUEST = CLASS_HELLO << 8 | 1,
	OBJECT_HELLO_ACK = CLASS_HELLO << 8 | 2,
	OBJECT_MESSAGE_ID = CLASS_MESSAGE_ID << 8 | 1,
	OBJECT_MESSAGE_ACK = CLASS_MESSAGE_ACK << 8 | 1,
	OBJECT_MESSAGE_NACK = CLASS_MESSAGE_ACK << 8 | 2,
	OBJECT_RECOVERY_LABEL = CLASS_RECOVERY_LABEL << 8 | 1,
	OBJECT_RESTART = CLASS_RESTART << 8 | 1,
	OBJECT_RESV_WANTED = CLASS_PRIVATE << 8 | 1,
	OBJECT_ATTRIBUTE_WITH_AFFINITIES = CLASS_ATTRIBUTE << 8 | 1,
	OBJECT_ATTRIBUTE = CLASS_ATTRIBUTE << 8 | 7,
};

/* A private class is anyone's, so this tells our object from another vendor's. It is an enterprise
 * number of 0, and then "RESV".
 */
#define RESV_WANTED_MARK 0x52455356ULL

struct object {
	uint16_t type;
	struct span whole, body;
};

/* Takes the next of @objects. False at their end, and if they are malformed, which makes them bad.
 */
static inline bool object_next(struct span *objects, struct object *object)
{
	struct span header = *objects;
	size_t size = get_u16(&header);

	if (!objects->size)
		return false;
	object->type = get_u16(&header);
	object->whole = get_span(objects, size < OBJECT_HEADER_SIZE || size % 4 ? SIZE_MAX : size);
	object->body = object->whole;
	get_u32(&object->body);
	return !objects->bad;
}

static inline uint8_t object_class(const struct object *object)
{
	return object->type >> 8;
}

/* Returns what object_end() needs. */
static inline size_t object_begin(struct buffer *buffer, enum object_type type)
{
	put_u32(buffer, type);
	return buffer->size - OBJECT_HEADER_SIZE;
}

static inline void object_end(struct buffer *buffer, size_t start)
{
	put_zeros(buffer, -buffer->size % 4);
	set_u16(buffer, start, buffer->size - start);
}

#endif
