// SPDX-License-Identifier: GPL-2.0
/* JSON goes out an entry at a time, so a large table needs little memory. */
#include <assert.h>
#include <inttypes.h>
#include <json.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ifname.h"
#include "print.h"
#include "report.h"

#define MAX_DEPTH 4

static struct {
	bool json;
	bool pretty;
	bool in_list;
	bool first_entry;
	bool first_word;
	struct json_object *entry;
	struct json_object *current; /* @entry, or an object in it */
	struct json_object *parents[MAX_DEPTH];
	unsigned int depth;
	bool capturing;
	FILE *file;
} out, suspended;

static struct {
	char *text;
	size_t length;
	size_t room;
} capture;

static FILE *sink(void)
{
	return out.file ?: stdout;
}

static void emit(const char *text)
{
	size_t length = strlen(text);

	if (!out.capturing) {
		fputs(text, sink());
		return;
	}
	if (capture.length + length >= capture.room) {
		capture.room = 2 * (capture.length + length + 1);
		capture.text = must_have(realloc(capture.text, capture.room));
	}
	memcpy(capture.text + capture.length, text, length + 1);
	capture.length += length;
}

void print_capture_begin(void)
{
	suspended = out;
	out.capturing = true;
	out.json = false;
	out.first_word = true;
	capture.length = 0;
	emit("");
}

size_t print_capture_length(void)
{
	return capture.length;
}

const char *print_capture_end(void)
{
	out = suspended;
	return capture.text;
}

void print_setup(bool json, bool pretty)
{
	out.json = json;
	out.pretty = pretty;
}

void print_to(FILE *file)
{
	out.file = file;
}

bool print_is_pretty(void)
{
	return out.pretty;
}

bool print_is_json(void)
{
	return out.json;
}

void print_list_begin(void)
{
	out.in_list = true;
	out.first_entry = true;
	if (out.json)
		fputc('[', sink());
}

void print_list_resume(void)
{
	out.in_list = true;
	out.first_entry = false;
}

void print_list_end(void)
{
	out.in_list = false;
	if (out.json)
		fputs(out.pretty && !out.first_entry ? "\n]\n" : "]\n", sink());
}

void print_entry_begin(void)
{
	out.first_word = true;
	if (out.json)
		out.current = out.entry = must_have(json_object_new_object());
}

void print_entry_end(void)
{
	int flags = JSON_C_TO_STRING_NOSLASHESCAPE;

	if (!out.json) {
		fputc('\n', sink());
		return;
	}
	if (out.pretty)
		flags |= JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED;
	if (out.in_list)
		fprintf(sink(), "%s%s", out.first_entry ? "" : ",", out.pretty ? "\n" : "");
	fprintf(sink(), "%s%s", json_object_to_json_string_ext(out.entry, flags),
		out.in_list ? "" : "\n");
	json_object_put(out.entry);
	out.first_entry = false;
}

static struct json_object *add(const char *key, struct json_object *value)
{
	json_object_object_add(out.current, key, must_have(value));
	return value;
}

static void enter(struct json_object *object)
{
	assert(out.depth < MAX_DEPTH);
	out.parents[out.depth++] = out.current;
	out.current = object;
}

void print_object_begin(const char *key)
{
	if (out.json)
		enter(add(key, json_object_new_object()));
}

void print_array(const char *key)
{
	if (out.json)
		add(key, json_object_new_array());
}

void print_element_begin(const char *key)
{
	struct json_object *element;

	if (!out.json)
		return;
	element = must_have(json_object_new_object());
	json_object_array_add(json_object_object_get(out.current, key), element);
	enter(element);
}

void print_nested_end(void)
{
	if (out.json)
		out.current = out.parents[--out.depth];
}

void print_word(const char *word)
{
	if (out.json)
		return;
	if (!out.first_word)
		emit(" ");
	emit(word);
	out.first_word = false;
}

void print_detail_line(void)
{
	if (!out.json)
		emit("\n    ");
	out.first_word = true;
}

void print_string(enum print_style style, const char *key, const char *value)
{
	if (out.json)
		add(key, json_object_new_string(value));
	if (style == PRINT_KEYED)
		print_word(key);
	if (style != PRINT_JSON_ONLY)
		print_word(value);
}

void print_item(const char *key, const char *value)
{
	if (out.json)
		json_object_array_add(json_object_object_get(out.current, key),
				      must_have(json_object_new_string(value)));
	print_word(value);
}

void print_name(enum print_style style, const char *key, const char *name)
{
	char word[IFNAME_WORD_SIZE];

	print_string(style, key, format_ifname(name, out.json, word));
}

void print_number(enum print_style style, const char *key, uint64_t value)
{
	char text[24];

	if (out.json) {
		add(key, json_object_new_uint64(value));
	} else if (style != PRINT_JSON_ONLY) {
		snprintf(text, sizeof(text), "%" PRIu64, value);
		print_string(style, key, text);
	}
}

void print_decimal(enum print_style style, const char *key, const char *text)
{
	char *unit, digits[32];
	double value = strtod(text, &unit);

	snprintf(digits, sizeof(digits), "%.*s", (int)(unit - text), text);
	if (out.json)
		add(key, json_object_new_double_s(value, digits));
	else
		print_string(style, key, text);
}

void print_flag(enum print_style style, const char *key, bool value)
{
	if (out.json)
		add(key, json_object_new_boolean(value));
	if (value && style != PRINT_JSON_ONLY)
		print_word(key);
}
