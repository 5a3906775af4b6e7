/* SPDX-License-Identifier: GPL-2.0 */
/* One set of calls prints both text and JSON.
 *
 * A list holds entries. In text an entry is a line of "key value" words. In
 * JSON it is an object, which also has the values that text leaves out. An entry
 * outside a list is a JSON text of its own, as a stream needs.
 */
#ifndef TE_PRINT_H
#define TE_PRINT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

enum print_style {
	PRINT_KEYED, /* "key value" */
	PRINT_BARE,  /* the value alone */
	PRINT_JSON_ONLY,
};

void print_setup(bool json, bool pretty);
/* NULL is standard output, as at first. */
void print_to(FILE *file);
bool print_is_json(void);
bool print_is_pretty(void);

void print_list_begin(void);
/* Goes on with a list that has entries, after others have been printed in between. */
void print_list_resume(void);
void print_list_end(void);
void print_entry_begin(void);
void print_entry_end(void);

/* An object under @key, or one more in an array that was made under @key. Text is flat. */
void print_array(const char *key);
void print_object_begin(const char *key);
void print_element_begin(const char *key);
void print_nested_end(void);

void print_string(enum print_style style, const char *key, const char *value);
/* One more string in the array under @key. */
void print_item(const char *key, const char *value);
/* An interface's. */
void print_name(enum print_style style, const char *key, const char *name);
void print_number(enum print_style style, const char *key, uint64_t value);
/* @text is a decimal number, and then any unit, which JSON leaves out. */
void print_decimal(enum print_style style, const char *key, const char *text);
/* In text, the key alone if @value is true. */
void print_flag(enum print_style style, const char *key, bool value);

/* For text alone: a word, and an indented line within the entry. */
void print_word(const char *word);
void print_detail_line(void);

/* Between these, words are collected as text and not printed. It is good until the next begins. */
void print_capture_begin(void);
size_t print_capture_length(void);
const char *print_capture_end(void);

/* Text leaves out a value that "add" would take by default. */
static inline enum print_style print_unless(bool is_default)
{
	return is_default ? PRINT_JSON_ONLY : PRINT_KEYED;
}

#endif
