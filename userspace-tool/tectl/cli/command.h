/* SPDX-License-Identifier: GPL-2.0 */
/* Finds a command's object and verb, and runs it. These return an enum status. */
#ifndef TECTL_COMMAND_H
#define TECTL_COMMAND_H

#include "tectl/object/object.h"

struct command {
	const struct object *object; /* NULL for "help" */
	const struct verb *verb;     /* NULL for any help */
};

/* Takes the object and the verb. */
int command_identify(struct words *words, struct command *command);
/* Takes them only if they are @command's again, as in most lines of a file. That costs far less. */
bool command_repeats(struct words *words, const struct command *command);
/* Takes the rest. */
int command_parse(struct words *words, const struct command *command, struct request *request);

int command_run(struct words *words);
void command_help(void);

#endif
