/* SPDX-License-Identifier: GPL-2.0 */
/* Error messages, and the exit status that goes with each. */
#ifndef TE_REPORT_H
#define TE_REPORT_H

#include <stdbool.h>

enum status {
	STATUS_DONE = 0,
	STATUS_USAGE = 1,
	STATUS_REFUSED = 2,
	STATUS_DIFFERENT = 3, /* no error, but what a dry run was asked to tell */
};

/* This thread's later messages name this place.
 * A @line of 0 is the whole file, and a NULL @file is none.
 */
void report_locate(const char *file, unsigned long line);

/* Gives each line to @to, with its end, in place of standard error. NULL puts that back. */
typedef void report_writer(const char *line);
void report_divert(report_writer *to);

void report_silence(bool silent);
void report(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define bad_usage(...) (report(__VA_ARGS__), STATUS_USAGE)
#define refused(...) (report(__VA_ARGS__), STATUS_REFUSED)

/* Returns @pointer, or ends the program if it is NULL. */
void *must_have(void *pointer);

#endif
