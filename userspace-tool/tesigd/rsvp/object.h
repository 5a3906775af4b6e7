/* SPDX-License-Identifier: GPL-2.0 */
/* The objects of each message. An object is named by its class and its C-Type. */
#ifndef TESIGD_RSVP_OBJECT_H
#define TESIGD_RSVP_OBJECT_H

#include "message.h"

#define RSVP_VERSION 1
#define RSVP_HEADER_SIZE 8
#define STYLE_SHARED_EXPLICIT 0x12
#define ACK_DESIRED (1ULL << 56)

enum object {
	OBJECT_SESSION = 0x0108,
	OBJECT_HOP = 0x0302,
	OBJECT_INTEGRITY = 0x0401,
	OBJECT_TIME_VALUES = 0x0501,
	OBJECT_ERROR = 0x0602,
	OBJECT_STYLE = 0x0801,
	OBJECT_FLOWSPEC = 0x0902,
	OBJECT_FILTER = 0x0a08,
	OBJECT_SENDER = 0x0b08,
	OBJECT_TSPEC = 0x0c02,
	OBJECT_LABEL = 0x1001,
	OBJECT_LABEL_REQUEST = 0x1301,
	OBJECT_EXPLICIT = 0x1401,
	OBJECT_RECORDED = 0x1501,
	OBJECT_HELLO_REQUEST = 0x1601,
	OBJECT_HELLO_ACK = 0x1602,
	OBJECT_MESSAGE_ID = 0x1701,
	OBJECT_MESSAGE_ACK = 0x1801,
	OBJECT_RESTART = 0x8301,
	OBJECT_ATTRIBUTE = 0xcf07,
};

struct slot {
	enum object object;
	bool optional;
};

/* In the order that they are sent, up to an empty slot. NULL for an unknown type. */
const struct slot *objects_of(enum rsvp_type type);

#endif
