// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "field.h"
#include "lib/list.h"
#include "lib/report.h"

#define MAX_FILE_MIB 256
#define MAX_RATE 1e18
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

static char *read_text(const char *path, size_t *size)
{
	const char *problem = NULL;
	struct stat status;
	char *text;
	FILE *file;

	if (stat(path, &status))
		problem = strerror(errno);
	else if (!S_ISREG(status.st_mode))
		problem = "this is not a file";
	else if (status.st_size > MAX_FILE_MIB << 20)
		return report("this is over %d MiB", MAX_FILE_MIB), NULL;
	file = problem ? NULL : fopen(path, "re");
	if (!file)
		return report("%s", problem ?: strerror(errno)), NULL;
	text = zeroed(status.st_size + 1, 1);
	*size = fread(text, 1, status.st_size, file);
	fclose(file);
	return text;
}

static unsigned long line_at(const char *text, size_t offset)
{
	unsigned long line = 1;

	for (size_t i = 0; i < offset; i++)
		line += text[i] == '\n';
	return line;
}

static struct json_object *parse_with(int flags, const char *path, const char *text, size_t size)
{
	struct json_tokener *tokener = must_have(json_tokener_new());
	struct json_object *top;

	json_tokener_set_flags(tokener, flags);
	top = json_tokener_parse_ex(tokener, text, (int)size + 1);
	if (json_tokener_get_error(tokener) != json_tokener_success) {
		report_locate(path, line_at(text, json_tokener_get_parse_end(tokener)));
		report("this is not JSON: %s",
		       json_tokener_error_desc(json_tokener_get_error(tokener)));
	} else if (!json_object_is_type(top, json_type_object)) {
		report("this is not a JSON object");
	}
	json_tokener_free(tokener);
	return top;
}

/* In its strict mode, json-c 0.18 takes any byte beyond ASCII for a control character. So that mode
 * checks a copy in which such bytes are replaced.
 */
static struct json_object *parse(const char *path, const char *text, size_t size)
{
	char *ascii = must_have(malloc(size + 1));
	struct json_object *top;

	for (size_t i = 0; i <= size; i++)
		ascii[i] = (char)(isascii(text[i]) ? text[i] : '_');
	top = parse_with(JSON_TOKENER_STRICT, path, ascii, size);
	free(ascii);
	if (!json_object_is_type(top, json_type_object))
		return top;
	json_object_put(top);
	return parse_with(JSON_TOKENER_VALIDATE_UTF8, path, text, size);
}

bool fields_from_file(const char *path, struct fields *top)
{
	size_t size = 0, skip = strlen(BYTE_ORDER_MARK);
	char *text = read_text(path, &size);

	*top = (struct fields){ 0 };
	if (!text)
		return false;
	if (strncmp(text, BYTE_ORDER_MARK, skip) != 0)
		skip = 0;
	top->object = parse(path, text + skip, size - skip);
	free(text);
	return json_object_is_type(top->object, json_type_object);
}

static struct json_object *get(const struct fields *fields, const char *key)
{
	return json_object_object_get(fields->object, key);
}

bool field_exists(const struct fields *fields, const char *key)
{
	return get(fields, key);
}

static bool is_there(const struct fields *fields, const char *key)
{
	return field_exists(fields, key) || field_fault(fields, key, "is missing");
}

bool fields_of_element(const struct fields *parent, const char *key, int index,
		       struct fields *element)
{
	element->object = json_object_array_get_idx(get(parent, key), index);
	snprintf(element->path, sizeof(element->path), "%.32s%s[%d].", parent->path, key, index);
	if (json_object_is_type(element->object, json_type_object))
		return true;
	report("%s%s[%d] must be an object", parent->path, key, index);
	return false;
}

bool field_length(const struct fields *fields, const char *key, int min, int max, int *length)
{
	if (!is_there(fields, key))
		return false;
	if (!json_object_is_type(get(fields, key), json_type_array))
		return field_fault(fields, key, "must be an array");
	*length = (int)json_object_array_length(get(fields, key));
	if (*length != min && min == max)
		return field_fault(fields, key, "must have %d elements, not %d", min, *length);
	if (*length < min || *length > max)
		return field_fault(fields, key, "must have %d to %d elements, not %d", min, max,
				   *length);
	return true;
}

bool field_text(const struct fields *fields, const char *key, const char **text)
{
	if (!is_there(fields, key))
		return false;
	*text = json_object_get_string(get(fields, key));
	return json_object_is_type(get(fields, key), json_type_string) ||
	       field_fault(fields, key, "must be a string");
}

bool field_integer(const struct fields *fields, const char *key, int min, int max, int *value)
{
	int64_t number = json_object_get_int64(get(fields, key));

	if (!is_there(fields, key))
		return false;
	if (!json_object_is_type(get(fields, key), json_type_int) || number < min || number > max)
		return field_fault(fields, key, "must be a whole number from %d to %d", min, max);
	*value = (int)number;
	return true;
}

bool field_rate(const struct fields *fields, const char *key, double *bits_per_second)
{
	enum json_type type = json_object_get_type(get(fields, key));

	if (!is_there(fields, key))
		return false;
	*bits_per_second = json_object_get_double(get(fields, key));
	if ((type == json_type_int || type == json_type_double) && *bits_per_second >= 0 &&
	    *bits_per_second <= MAX_RATE)
		return true;
	return field_fault(fields, key, "must be a number of bit/s from 0 to %g", MAX_RATE);
}

static bool field_ipv6(const struct fields *fields, const char *key, typeof(parse_prefix) *parser,
		       struct teplane_address *value)
{
	char what[sizeof(fields->path) + 16];
	const char *text;

	snprintf(what, sizeof(what), "%s%s", fields->path, key);
	if (!field_text(fields, key, &text) || parser(what, text, value))
		return false;
	return value->size == sizeof(struct in6_addr) || field_fault(fields, key, "must be IPv6");
}

bool field_address(const struct fields *fields, const char *key, struct teplane_address *address)
{
	return field_ipv6(fields, key, parse_address, address);
}

bool field_prefix(const struct fields *fields, const char *key, struct teplane_address *prefix)
{
	return field_ipv6(fields, key, parse_prefix, prefix);
}
