// SPDX-License-Identifier: GPL-2.0
#include "object.h"

#define MUST(name)                   \
	{                            \
		OBJECT_##name, false \
	}
#define MAY(name)                   \
	{                           \
		OBJECT_##name, true \
	}

static const struct slot slots[][10] = {
	[RSVP_PATH] = { MUST(SESSION), MUST(HOP), MUST(TIME_VALUES), MAY(EXPLICIT),
			MUST(LABEL_REQUEST), MAY(ATTRIBUTE), MUST(SENDER), MUST(TSPEC),
			MAY(RECORDED) },
	[RSVP_RESV] = { MUST(SESSION), MUST(HOP), MUST(TIME_VALUES), MUST(STYLE), MUST(FLOWSPEC),
			MUST(FILTER), MUST(LABEL), MAY(RECORDED) },
	[RSVP_PATH_ERR] = { MUST(SESSION), MUST(ERROR), MUST(SENDER), MAY(TSPEC) },
	[RSVP_RESV_ERR] = { MUST(SESSION), MUST(HOP), MUST(ERROR), MUST(STYLE), MAY(FLOWSPEC),
			    MUST(FILTER) },
	[RSVP_PATH_TEAR] = { MUST(SESSION), MUST(HOP), MUST(SENDER), MAY(TSPEC) },
	[RSVP_RESV_TEAR] = { MUST(SESSION), MUST(HOP), MUST(STYLE), MUST(FILTER) },
	[RSVP_HELLO] = { MUST(HELLO_REQUEST), MAY(RESTART) },
};

const struct slot *objects_of(enum rsvp_type type)
{
	if (type == RSVP_ACK || type == RSVP_HELLO || (type >= RSVP_PATH && type <= RSVP_RESV_TEAR))
		return slots[type];
	return NULL;
}

const char *error_text(uint32_t kind)
{
	switch (kind) {
	case ERROR_NO_BANDWIDTH:
		return "not enough bandwidth is left on its next link";
	case ERROR_NO_PATH:
		return "it does not know the path";
	case ERROR_TOO_MANY:
		return "it holds as many paths as it may";
	case ERROR_BAD_ROUTE:
	case ERROR_BAD_FIRST_NODE:
		return "the explicit route makes no sense there";
	case ERROR_BAD_STRICT_NODE:
	case ERROR_BAD_LOOSE_NODE:
		return "the next router is not its neighbour";
	case ERROR_NO_ROUTE:
		return "its next link is down";
	case ERROR_BAD_LABEL:
		return "the label is not a flow label";
	case ERROR_LOOP:
		return "the path has a loop";
	case ERROR_NO_LABEL:
		return "it has no label to give";
	case ERROR_BAD_L3PID:
		return "it cannot carry that protocol";
	case ERROR_REROUTE:
		return "it no longer hears the next router";
	default:
		return "an error that this version does not know";
	}
}
