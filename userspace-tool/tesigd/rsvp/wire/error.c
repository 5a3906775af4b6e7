// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "error.h"

static const struct {
	uint32_t kind; /* with a value of 0, any of that code */
	const char *text;
} texts[] = {
	{ ERROR_NO_BANDWIDTH, "not enough bandwidth is left on its next link" },
	{ ERROR_POLICY, "its policy forbids the path" },
	{ ERROR_NO_PATH, "it does not know the path" },
	{ ERROR_NO_SENDER, "it does not know the path" },
	{ ERROR_PREEMPTED, "another path has pre-empted it" },
	{ ERROR_TOO_MANY, "it holds as many paths as it may" },
	{ ERROR_TOO_LARGE, "the message is too large to pass on" },
	{ ERROR_BAD_ROUTE, "the explicit route makes no sense there" },
	{ ERROR_BAD_FIRST_NODE, "the explicit route makes no sense there" },
	{ ERROR_BAD_STRICT_NODE, "the next router is not its neighbour" },
	{ ERROR_BAD_LOOSE_NODE, "it has no path to the next router" },
	{ ERROR_NO_ROUTE, "its next link is down" },
	{ ERROR_BAD_LABEL, "its neighbour's labels are not flow labels" },
	{ ERROR_LOOP, "the path has a loop" },
	{ ERROR_NO_LABEL, "it has no label to give" },
	{ ERROR_BAD_L3PID, "it cannot carry that protocol" },
	{ NOTICE_LINK_MAINTENANCE, "its next link needs maintenance" },
	{ NOTICE_NODE_MAINTENANCE, "it needs maintenance" },
	{ ERROR_REROUTE, "it no longer hears the next router" },
};

enum gravity error_gravity(uint32_t kind)
{
	if (ERROR_CODE(kind) == ERROR_CODE(ERROR_REROUTE) || kind == NOTICE_LINK_MAINTENANCE ||
	    kind == NOTICE_NODE_MAINTENANCE)
		return GRAVITY_REROUTE;
	return ERROR_CODE(kind) == ERROR_CODE(NOTICE_RECORD) ? GRAVITY_NOTICE : GRAVITY_FAILURE;
}

static bool is_about_an_object(uint32_t kind)
{
	return ERROR_CODE(kind) == ERROR_CODE(ERROR_UNKNOWN_CLASS) ||
	       ERROR_CODE(kind) == ERROR_CODE(ERROR_UNKNOWN_TYPE);
}

bool error_refuses_class(uint32_t kind, uint8_t class)
{
	return is_about_an_object(kind) && (uint8_t)(kind >> 8) == class;
}

const char *error_format(uint32_t kind, char text[ERROR_TEXT_SIZE])
{
	for (size_t i = 0; i < sizeof(texts) / sizeof(*texts); i++)
		if (texts[i].kind == kind || texts[i].kind == ERROR_KIND(ERROR_CODE(kind), 0))
			return texts[i].text;
	if (is_about_an_object(kind))
		snprintf(text, ERROR_TEXT_SIZE, "it does not know object class %u, C-Type %u",
			 (uint8_t)(kind >> 8), (uint8_t)kind);
	else
		snprintf(text, ERROR_TEXT_SIZE, "error code %u, value %u", ERROR_CODE(kind),
			 (uint16_t)kind);
	return text;
}
