/* SPDX-License-Identifier: GPL-2.0 */
/* Objects and their verbs. Their functions return an enum status. */
#ifndef TECTL_COMMAND_H
#define TECTL_COMMAND_H

#include "lib/words.h"
#include "request.h"

struct verb {
	const char *name;
	enum teplane_cmd cmd; /* with which its request is begun */
	/* Takes the verb's words, without the kernel. NULL if it has none. */
	int (*parse)(struct words *words, struct request *request);
	int (*run)(struct request *request);
};

struct object {
	const char *name;
	const char *usage;
	bool has_hops;		  /* its help goes on to the grammar of next hops */
	bool is_verb;		  /* its words follow its name, as they would follow "show" */
	const struct verb *verbs; /* ends in an empty row */

	/* For what is configured: the words that "del" takes, and the rest of those of "add". */
	reply_reader *print_key;
	reply_reader *print_value;
	enum teplane_cmd list;
};

struct command {
	const struct object *object; /* NULL for "help" */
	const struct verb *verb;     /* NULL for any help */
};

extern const struct object device_object, port_object, group_object, route_object, label_object,
	station_object, stats_object, monitor_object, trace_object, config_object, lsp_object,
	ted_object, neighbour_object;

/* Takes the object and the verb, and then the rest. */
int command_identify(struct words *words, struct command *command);
int command_parse(struct words *words, const struct verb *verb, struct request *request);

int command_run(struct words *words);
void command_help(void);

/* These make a request say all that there is to set, so that what it left out is reset. */
void device_put_defaults(struct request *request);
void port_put_defaults(struct request *request);

void device_print_state(const struct reply *reply);
void port_print_counters(const struct reply *reply);
void station_print_key(const struct reply *reply);

#endif
