// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "report.h"
#include "text.h"

static _Thread_local const char *current_file;
static _Thread_local unsigned long current_line;
static bool is_silent;
static report_writer *writer;

void report_divert(report_writer *to)
{
	writer = to;
}

static void write_line(const char *line)
{
	if (writer)
		writer(line);
	else
		fputs(line, stderr);
}

void report_locate(const char *file, unsigned long line)
{
	current_file = file;
	current_line = line;
}

void report_silence(bool silent)
{
	is_silent = silent;
}

void report(const char *format, ...)
{
	char message[512], *line = NULL;
	size_t size = 0;
	va_list args;
	FILE *file;

	if (is_silent)
		return;
	/* Standard error has no buffer, and the line should go out in one piece. */
	file = open_memstream(&line, &size) ?: stderr;
	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);

	fflush(stdout);
	fprintf(file, "%s: ", program_invocation_short_name);
	if (current_file) {
		text_put(current_file, file);
		if (current_line)
			fprintf(file, ":%lu", current_line);
		fputs(": ", file);
	}
	text_put(message, file);
	fputc('\n', file);
	if (file != stderr && !fclose(file))
		write_line(line);
	free(line);
}

void *must_have(void *pointer)
{
	if (!pointer)
		exit(bad_usage("out of memory"));
	return pointer;
}
