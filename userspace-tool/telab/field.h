/* SPDX-License-Identifier: GPL-2.0 */
/* Checked values out of a JSON file. A getter that fails has reported which field is wrong. */
#ifndef TELAB_FIELD_H
#define TELAB_FIELD_H

#include <json.h>
#include <stdbool.h>

#include "lib/value.h"

/* An object, and how a message leads to its fields: "cables[2].ends[0]." */
struct fields {
	struct json_object *object;
	char path[64];
};

/* The file's top object, which the caller must put. */
bool fields_from_file(const char *path, struct fields *top);
bool fields_of_element(const struct fields *parent, const char *key, int index,
		       struct fields *element);

bool field_exists(const struct fields *fields, const char *key);
bool field_length(const struct fields *fields, const char *key, int min, int max, int *length);
bool field_text(const struct fields *fields, const char *key, const char **text);
bool field_integer(const struct fields *fields, const char *key, int min, int max, int *value);
bool field_rate(const struct fields *fields, const char *key, double *bits_per_second);
/* These two are IPv6. */
bool field_address(const struct fields *fields, const char *key, struct teplane_address *address);
bool field_prefix(const struct fields *fields, const char *key, struct teplane_address *prefix);

/* Reports that the field "is missing", or whatever the format says. Is false. */
#define field_fault(fields, key, format, ...) \
	(report("%s%s " format, (fields)->path, key, ##__VA_ARGS__), false)

#endif
