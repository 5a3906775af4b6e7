/* SPDX-License-Identifier: GPL-2.0 */
/* What an ERROR_SPEC says (RFC 2205, appendix B; RFC 3209, 4.5). */
#ifndef TESIGD_RSVP_WIRE_ERROR_H
#define TESIGD_RSVP_WIRE_ERROR_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stdint.h>

#define ERROR_KIND(code, value) ((code) << 16 | (value))
#define ERROR_CODE(kind) ((kind) >> 16)

enum error_kind {
	ERROR_NO_BANDWIDTH = ERROR_KIND(1, 2),
	ERROR_POLICY = ERROR_KIND(2, 0),
	ERROR_NO_PATH = ERROR_KIND(3, 0),
	ERROR_NO_SENDER = ERROR_KIND(4, 0),
	ERROR_OTHER_STYLE = ERROR_KIND(5, 0),
	ERROR_UNKNOWN_STYLE = ERROR_KIND(6, 0),
	ERROR_PREEMPTED = ERROR_KIND(12, 0),
	ERROR_UNKNOWN_CLASS = ERROR_KIND(13, 0),
	ERROR_UNKNOWN_TYPE = ERROR_KIND(14, 0),
	ERROR_BAD_FLOWSPEC = ERROR_KIND(21, 3),
	ERROR_BAD_TSPEC = ERROR_KIND(21, 4),
	ERROR_TOO_MANY = ERROR_KIND(23, 1), /* the values of code 23 are each implementation's */
	ERROR_TOO_LARGE = ERROR_KIND(23, 2),
	ERROR_BAD_ROUTE = ERROR_KIND(24, 1),
	ERROR_BAD_STRICT_NODE = ERROR_KIND(24, 2),
	ERROR_BAD_LOOSE_NODE = ERROR_KIND(24, 3),
	ERROR_BAD_FIRST_NODE = ERROR_KIND(24, 4),
	ERROR_NO_ROUTE = ERROR_KIND(24, 5),
	ERROR_BAD_LABEL = ERROR_KIND(24, 6),
	ERROR_LOOP = ERROR_KIND(24, 7),
	ERROR_NO_LABEL = ERROR_KIND(24, 9),
	ERROR_BAD_L3PID = ERROR_KIND(24, 10),
	NOTICE_RECORD_TOO_LARGE = ERROR_KIND(25, 1),
	NOTICE_RECORD = ERROR_KIND(25, 2),
	/* RFC 5710, 2.1: these three ask for another route. */
	NOTICE_LINK_MAINTENANCE = ERROR_KIND(25, 7),
	NOTICE_NODE_MAINTENANCE = ERROR_KIND(25, 8),
	ERROR_REROUTE = ERROR_KIND(34, 0),
};

enum { ERROR_IN_PLACE = 1, ERROR_STATE_REMOVED = 4 /* RFC 3473, 4.4 */ };

struct rsvp_error {
	struct in6_addr node;
	uint32_t kind;
	uint8_t flags;
};

/* What an error means for its path. */
enum gravity { GRAVITY_FAILURE, GRAVITY_REROUTE, GRAVITY_NOTICE };

enum gravity error_gravity(uint32_t kind);
/* Whether it says that the neighbour does not know objects of that class. */
bool error_refuses_class(uint32_t kind, uint8_t class);

#define ERROR_TEXT_SIZE 64
const char *error_format(uint32_t kind, char text[ERROR_TEXT_SIZE]);
/* It lasts to the end of the enclosing block. */
#define error_text(kind) error_format(kind, (char[ERROR_TEXT_SIZE]){ 0 })

#endif
