/* SPDX-License-Identifier: GPL-2.0 */
/* Shorthands for json-c. */
#ifndef TE_OUTPUT_JSON_H
#define TE_OUTPUT_JSON_H

#include <stdio.h>

#include "lib/report.h"
#include "teplan/network_json.h"

/* These two return @value, for what goes into it. */
static inline struct json_object *json_put(struct json_object *object, const char *key,
					   struct json_object *value)
{
	must_have(json_object_object_add(object, key, must_have(value)) ? NULL : value);
	return value;
}

static inline struct json_object *json_append(struct json_object *array, struct json_object *value)
{
	must_have(json_object_array_add(array, must_have(value)) ? NULL : value);
	return value;
}

static inline void json_put_number(struct json_object *object, const char *key, double value)
{
	json_put(object, key, json_number(value));
}

static inline void json_put_string(struct json_object *object, const char *key, const char *value)
{
	json_put(object, key, json_object_new_string(value));
}

/* Also frees @object. */
static inline void json_write(FILE *file, struct json_object *object, int flags)
{
	const char *text =
		json_object_to_json_string_ext(object, flags | JSON_C_TO_STRING_NOSLASHESCAPE);

	fprintf(file, "%s\n", (char *)must_have((char *)text));
	json_object_put(object);
}

#endif
