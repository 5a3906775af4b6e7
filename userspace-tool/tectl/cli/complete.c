// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "command.h"
#include "complete.h"
#include "interface.h"
#include "lib/ifname.h"
#include "options.h"
#include "session.h"

/* No keyword or name is a slash, so it can stand for the name of any file. */
#define ANY_FILE "/"

static const char *typed;

static void offer(const char *word)
{
	if (!strncmp(word, typed, strlen(typed)))
		puts(word);
}

static void offer_name(const char *name)
{
	char word[IFNAME_WORD_SIZE];

	offer(format_ifname(name, false, word));
}

static void offer_namespaces(void)
{
	DIR *folder = opendir(NETNS_FOLDER);

	if (!folder)
		return;
	for (const struct dirent *file; (file = readdir(folder));)
		if (file->d_type != DT_DIR && !strchr(file->d_name, '\n'))
			offer(file->d_name);
	closedir(folder);
}

static void offer_interfaces(void)
{
	struct ifaddrs *all;

	if (getifaddrs(&all))
		return;
	for (const struct ifaddrs *at = all; at; at = at->ifa_next)
		if (at->ifa_addr && at->ifa_addr->sa_family == AF_PACKET &&
		    !(at->ifa_flags & IFF_LOOPBACK))
			offer_name(at->ifa_name);
	freeifaddrs(all);
}

static void offer_entry(const struct any_entry *entry, void *context)
{
	char id[sizeof("4294967295")];

	(void)context;
	if (entry->kind == KIND_GROUP) {
		snprintf(id, sizeof(id), "%u", entry->group->id);
		offer(id);
	} else {
		offer_name(entry->kind == KIND_PORT ? interface_name(entry->port->ifindex) :
						      entry->device->name);
	}
}

/* Neither routes nor labels are offered, as there may be millions. */
static void offer_entries(unsigned int wanted)
{
	uint32_t ifindex = 0;
	const char *device;

	if (session_connect())
		return;
	if (wanted != WANT_DEVICE && (session_device(&device) || interface_index(device, &ifindex)))
		return;
	if (wanted & WANT_DEVICE)
		entry_list(KIND_DEVICE, ifindex, NULL, offer_entry, NULL);
	if (wanted & WANT_PORT)
		entry_list(KIND_PORT, ifindex, NULL, offer_entry, NULL);
	if (wanted & WANT_GROUP)
		entry_list(KIND_GROUP, ifindex, NULL, offer_entry, NULL);
}

static void offer_names(unsigned int wanted, const char *netns)
{
	if (wanted == WANT_FILE)
		puts(ANY_FILE);
	else if (wanted == WANT_NAMESPACE)
		offer_namespaces();
	else if (!wanted || (netns && session_enter(netns)))
		return;
	else if (wanted == WANT_INTERFACE)
		offer_interfaces();
	else
		offer_entries(wanted);
}

/* Offers the keywords, and returns the kinds of name that could come in their place. */
static unsigned int offer_keywords(struct words *words)
{
	const char *keywords[WORDS_MAX_TRIED];
	static struct request request;
	struct command command;
	size_t count;

	request.wanted = 0;
	/* An object alone means "show", but its words cannot come without the verb. */
	if (!command_identify(words, &command) && command.verb &&
	    (command.object->is_verb || !words_tried(words, words->end, keywords)))
		command_parse(words, &command, &request);

	count = words_tried(words, words->end, keywords);
	/* A shell lists files only if there is no other offer. */
	if (request.wanted != WANT_FILE || *typed == '-')
		for (size_t i = 0; i < count; i++)
			offer(keywords[i]);
	return request.wanted;
}

int complete(int argc, char **argv)
{
	struct options options;
	struct words words;

	typed = argc > 1 ? argv[--argc] : "";
	report_silence(true);
	if (options_parse(argc, argv, &options) || options.complete) {
		offer_names(options.wanted, options.netns);
	} else if (options.end == argc && *typed == '-') {
		options_list(typed[1] == '-', offer);
	} else if (!options.batch) {
		words_init(&words, argv + options.end, argc - options.end);
		words.unfinished = true;
		offer_names(offer_keywords(&words), options.netns);
	}
	report_silence(false);
	return STATUS_DONE;
}
