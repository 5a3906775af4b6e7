// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "interface.h"
#include "session.h"
#include "tectl/grammar/hops.h"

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
	     "  --version  print the version\n"
	     "  --complete print what the last of the next words could become, for a shell\n");
	for (const struct object *const *object = objects; *object; object++)
		fputs((*object)->usage, stdout);
	printf("\n%s\nExit status: 0 done, 1 bad usage, 2 refused by the kernel or no tesigd, "
	       "3 see --exit-code.\n",
	       hops_usage);
}

static const struct verb *find_verb(const struct object *object, const char *name)
{
	const struct verb *verb = object->verbs;

	while (verb->name && strcmp(verb->name, name) != 0)
		verb++;
	return verb->name ? verb : NULL;
}

/* The words of "show" may follow the name of an object that is a verb, so there "show" and "help"
 * would only get in the way of completion.
 */
static bool accept_verb(struct words *words, const struct object *object, const char *name)
{
	if (object->is_verb && (!strcmp(name, "show") || !strcmp(name, "help")))
		return words_accept_unlisted(words, name);
	return words_accept(words, name);
}

static int take_verb(struct words *words, struct command *command)
{
	const struct object *object = command->object;

	words->object = object->name;
	if (accept_verb(words, object, "help"))
		return STATUS_DONE;
	for (command->verb = object->verbs; command->verb->name; command->verb++)
		if (accept_verb(words, object, command->verb->name))
			return STATUS_DONE;

	command->verb = find_verb(object, "del");
	if (command->verb && words_accept_unlisted(words, "delete"))
		return STATUS_DONE;
	command->verb = find_verb(object, "show");
	if (command->verb &&
	    (words_accept_unlisted(words, "list") || object->is_verb || !words_left(words)))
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
	for (const struct object *const *object = objects; *object; object++) {
		if (words_accept(words, (*object)->name)) {
			command->object = *object;
			return take_verb(words, command);
		}
	}
	if (words_accept(words, "help") || !words_left(words))
		return STATUS_DONE;
	command->object = &neighbour_object;
	if (words_accept(words, "neighbor"))
		return take_verb(words, command);
	if (!strcmp(*words->next, "tectl"))
		return bad_usage("a line starts with its object; leave out the word \"tectl\"");
	return bad_usage("unknown object \"%s\"; %s", *words->next, words_hint(words));
}

bool command_repeats(struct words *words, const struct command *command)
{
	if (!command->verb || words->end - words->next < 2 ||
	    strcmp(words->next[0], command->object->name) != 0 ||
	    strcmp(words->next[1], command->verb->name) != 0)
		return false;
	words->object = command->object->name;
	words->next += 2;
	return true;
}

int command_parse(struct words *words, const struct command *command, struct request *request)
{
	const struct verb *verb = command->verb;

	request_init(request, command->object);
	return (verb->parse ? verb->parse(words, request) : STATUS_DONE) ?: words_end(words);
}

static int carry_out(const struct verb *verb, struct request *request)
{
	int status;

	/* Between two lines of a batch, interfaces can come, go or change their names. */
	interfaces_forget();
	if (verb->run)
		return verb->run(request);
	status = request_resolve(request);
	status = status ?: request_finish(request, verb->send(session.te, request));
	if (!status && (verb->effect == EFFECT_ADD || verb->effect == EFFECT_REPLACE)) {
		struct any_entry entry = entry_of_request(request);

		warnings_check(&session.warnings, &entry, 0);
		warnings_print(&session.warnings, NULL);
		if (entry.kind == KIND_PORT || entry.kind == KIND_ROUTE)
			firewall_check(&session.firewall, request->ifindex);
	}
	return status;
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
	if (command.verb) {
		status = command_parse(words, &command, &request);
		return status ?: carry_out(command.verb, &request);
	}
	if (object)
		printf("%s%s%s", object->usage, object->has_hops ? "\n" : "",
		       object->has_hops ? hops_usage : "");
	else
		command_help();
	return STATUS_DONE;
}
