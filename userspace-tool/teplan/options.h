/* SPDX-License-Identifier: GPL-2.0 */
/* The command line. */
#ifndef TE_OPTIONS_H
#define TE_OPTIONS_H

#include "label/stack.h"
#include "method/method.h"

struct options {
	enum { COMMAND_HELP, COMMAND_SHOW, COMMAND_SOLVE, COMMAND_VERSION } command;
	const char *topology, *demands, *out;
	double default_rate, overhead, time_limit;
	const struct method *method;
	struct method_settings settings;
	bool protect, json, signal;
	enum stack_goal stack;
	struct stack_costs costs;
};

/* Returns an enum status. */
int options_parse(int argc, char **argv, struct options *options);
void options_help(void);

#endif
