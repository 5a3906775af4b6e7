// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "hops.h"
#include "session.h"

static const struct object *const objects[] = {
	&device_object,	 &port_object,	&group_object,	   &route_object, &label_object,
	&station_object, &stats_object, &monitor_object,   &trace_object, &config_object,
	&lsp_object,	 &ted_object,	&neighbour_object, NULL,
};

void command_help(void)
{
	puts("usage: tectl [-j] [-p] [-s] [-n NETNS] [-d DEVICE] { OBJECT VERB ... | -b FILE }\n"
	     "\n"
	     "  -j         print JSON\n"
	     "  -p         indent the JSON\n"
	     "  -s         print counters too\n"
	     "  -n NETNS   work in this network namespace\n"
	     "  -d DEVICE  work on this device, where there are several\n"
	     "  -b FILE    run the commands in FILE; \"-\" is standard input\n"
	     "  --version  print the version\n");
	for (const struct object *const *object = objects; *object; object++)
		fputs((*object)->usage, stdout);
	printf("\n%s\nExit status: 0 done, 1 bad usage, 2 refused by the kernel, or no tesigd.\n",
	       hops_usage);
}

static const struct verb *find_verb(const struct object *object, const char *name)
{
	const struct verb *verb = object->verbs;

	while (verb->name && strcmp(verb->name, name) != 0)
		verb++;
	return verb->name ? verb : NULL;
}

static int take_verb(struct words *words, struct command *command)
{
	const struct object *object = command->object;

	words->object = object->name;
	if (words_accept(words, "help"))
		return STATUS_DONE;
	for (command->verb = object->verbs; command->verb->name; command->verb++)
		if (words_accept(words, command->verb->name))
			return STATUS_DONE;

	command->verb = find_verb(object, "del");
	if (command->verb && words_accept(words, "delete"))
		return STATUS_DONE;
	command->verb = find_verb(object, "show");
	if (command->verb && (words_accept(words, "list") || object->is_verb || !words_left(words)))
		return STATUS_DONE;
	if (!words_left(words))
		return bad_usage("%s needs a verb; see \"tectl %s help\"", object->name,
				 object->name);
	return bad_usage("%s has no verb \"%s\"; %s", object->name, *words->next,
			 words_hint(words));
}

int command_identify(struct words *words, struct command *command)
{
	*command = (struct command){ 0 };
	if (words_accept(words, "help"))
		return STATUS_DONE;
	for (const struct object *const *object = objects; *object; object++) {
		command->object = *object;
		if (words_accept(words, command->object->name))
			return take_verb(words, command);
	}
	command->object = &neighbour_object;
	if (words_accept(words, "neighbor"))
		return take_verb(words, command);
	if (!strcmp(*words->next, "tectl"))
		return bad_usage("a line starts with its object; leave out the word \"tectl\"");
	return bad_usage("unknown object \"%s\"; %s", *words->next, words_hint(words));
}

int command_parse(struct words *words, const struct verb *verb, struct request *request)
{
	request_init(request, verb->cmd);
	return (verb->parse ? verb->parse(words, request) : STATUS_DONE) ?: words_end(words);
}

int command_run(struct words *words)
{
	static struct request request;
	struct command command;
	int status = command_identify(words, &command);
	const struct object *object = command.object;

	if (status)
		return status;
	if (session.dry_run && object != &config_object)
		return bad_usage("--dry-run is for \"config apply\"");
	if (command.verb)
		return command_parse(words, command.verb, &request) ?: command.verb->run(&request);
	if (object)
		printf("%s%s%s", object->usage, object->has_hops ? "\n" : "",
		       object->has_hops ? hops_usage : "");
	else
		command_help();
	return STATUS_DONE;
}
