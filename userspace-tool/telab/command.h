/* SPDX-License-Identifier: GPL-2.0 */
/* telab's commands. Each returns an enum status. */
#ifndef TELAB_COMMAND_H
#define TELAB_COMMAND_H

#include "lab.h"

struct request {
	char **words; /* those that are not options; they end in NULL */
	double scale; /* 0 is whatever fits */
	double load;
	uint32_t duration; /* ms */
	struct lab lab;	   /* the one that is up, for a command that needs it */
};

typedef int command_function(struct request *request);

command_function command_up, command_down, command_show, command_exec, command_link,
	command_traffic;

/* What "down" does, for a caller that holds the lock. */
int dismantle(void);

#endif
