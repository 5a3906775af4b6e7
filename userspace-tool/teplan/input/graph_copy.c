// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "graph.h"
#include "lib/report.h"
#include "lib/text.h"

/* Only the filters set those whose names start so. */
#define OWN "own"

static const char *const keys[ATTR_NONE] = {
	[ATTR_LINE] = OWN "Line",
	[ATTR_ONE_WAY] = OWN "OneWay",
	[ATTR_DRAWN_X] = OWN "X",
	[ATTR_DRAWN_Y] = OWN "Y",
	[ATTR_LABEL] = "label",
	[ATTR_DRAWN_LABEL] = OWN "Label",
	[ATTR_NAME] = "name",
	[ATTR_NETWORK] = "Network",
	[ATTR_ID] = OWN "Id",
	[ATTR_LONGITUDE] = "Longitude",
	[ATTR_LATITUDE] = "Latitude",
	[ATTR_LON] = "lon",
	[ATTR_LAT] = "lat",
	[ATTR_X] = "x",
	[ATTR_Y] = "y",
	[ATTR_SPEED_RAW] = "LinkSpeedRaw",
	[ATTR_CAPACITY] = "capacity",
	[ATTR_RATE] = "rate",
	[ATTR_BANDWIDTH] = "bandwidth",
	[ATTR_BW] = "bw",
	[ATTR_SPEED] = "speed",
	[ATTR_ZOO_SPEED] = "LinkSpeed",
	[ATTR_ZOO_UNITS] = "LinkSpeedUnits",
	[ATTR_ZOO_LABEL] = "LinkLabel",
	[ATTR_ZOO_TYPE] = "LinkType",
	[ATTR_METRIC] = "metric",
	[ATTR_COST] = "cost",
	[ATTR_WEIGHT] = "weight",
};

_Static_assert(ATTR_NONE < 32, "the filters keep sets of attributes in an unsigned int");

enum attribute attribute_named(const char *name, size_t length)
{
	for (enum attribute attribute = 0; attribute < ATTR_NONE; attribute++)
		if (!strncasecmp(name, keys[attribute], length) && !keys[attribute][length])
			return strncmp(keys[attribute], OWN, strlen(OWN)) ? attribute : ATTR_NONE;
	return ATTR_NONE;
}

const char *attribute_key(enum attribute attribute)
{
	return keys[attribute];
}

void copy_open(struct copy *copy)
{
	copy->file = must_have(open_memstream(&copy->text, &copy->size));
}

void copy_close(struct copy *copy)
{
	fclose(copy->file);
	free(copy->text);
}

void copy_value(struct copy *copy, const char *text)
{
	static const char *const escapes[128] = {
		['&'] = "&amp;", ['"'] = "&quot;", ['<'] = "&lt;",
		['>'] = "&gt;",	 ['\n'] = " ",	   ['\r'] = " ",
	};
	size_t length;

	for (const char *at = text; *at && at < text + GRAPH_MAX_VALUE; at += length ?: 1) {
		length = text_character(at);
		if (length == 1 && escapes[(unsigned char)*at])
			fputs(escapes[(unsigned char)*at], copy->file);
		else
			fwrite(at, 1, length, copy->file);
	}
}
