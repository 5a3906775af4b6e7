// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "report.h"

static const char *current_file;
static unsigned long current_line;

void report_locate(const char *file, unsigned long line)
{
	current_file = file;
	current_line = line;
}

void report(const char *format, ...)
{
	char message[512];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);

	fflush(stdout);
	if (current_file)
		fprintf(stderr, "%s: %s:%lu: %s\n", program_invocation_short_name, current_file,
			current_line, message);
	else
		fprintf(stderr, "%s: %s\n", program_invocation_short_name, message);
}

void *must_have(void *pointer)
{
	if (!pointer)
		exit(bad_usage("out of memory"));
	return pointer;
}
