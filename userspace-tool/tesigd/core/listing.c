// SPDX-License-Identifier: GPL-2.0
#include "listing.h"
#include "lib/print.h"
#include "show.h"
#include "ted.h"
#include "tesigd/base/names.h"

#define AT_ONCE 16

static void show_ted_link(const struct ted_link *link)
{
	print_detail_line();
	print_element_begin("links");
	print_string(PRINT_KEYED, "to", id_name(link->far.router));
	print_number(PRINT_KEYED, "interface", link->id.interface);
	print_number(PRINT_KEYED, "metric", link->metric);
	show_rate("bandwidth", link->bandwidth);
	show_rate("reservable", link->reservable);
	show_rate("unreserved", link->unreserved);
	show_rate("load", link->load);
	print_flag(PRINT_KEYED, "unusable", !link->usable);
	print_flag(PRINT_KEYED, "no-flow-labels", link->is_two_way && !link->usable);
	print_nested_end();
}

static bool show_ted(struct router *router, struct cursor *cursor)
{
	const struct ted *ted = ted_get(router->ted);
	const struct ted_router *listed = cursor_next(cursor, &ted->routers);
	const struct ted_link *link;

	if (!listed)
		return false;
	print_entry_begin();
	print_string(PRINT_BARE, "router-id", id_name(listed->id));
	if (address_is_set(&listed->address))
		print_string(PRINT_KEYED, "address", address_name(&listed->address));
	print_array("links");
	ted_for_each_link_of(link, ted, listed->id)
		show_ted_link(link);
	print_entry_end();
	return true;
}

/* A link has a word from every protocol that runs on links. */
static void show_states(const struct router *router, const struct neighbour *neighbour,
			bool is_of_link)
{
	for (int i = 0; router->config->protocols[i]; i++) {
		const struct protocol *protocol = router->config->protocols[i];
		const char *state = neighbour ? neighbour->states[i] : NULL;

		if (state || (is_of_link && protocol->runs_on_links))
			print_string(PRINT_KEYED, protocol->name, state ?: "down");
	}
}

static void show_link(const struct link *link)
{
	print_entry_begin();
	print_name(PRINT_BARE, "dev", link->config.name);
	if (link->peer.neighbour) {
		print_string(PRINT_KEYED, "router-id", id_name(link->peer.id));
		print_string(PRINT_KEYED, "via", address_name(&link->peer.neighbour->address));
	}
	show_states(link->router, link->peer.neighbour, true);
	show_rate("reserved", link->reserved);
	show_reason(link->fault ?: interface_trouble(link->user.interface));
	print_entry_end();
}

/* Those that are a link's peer have been listed with their links. */
static const struct neighbour *next_neighbour(const struct router *router, struct cursor *cursor)
{
	const struct interface *interface;

	for (; (interface = table_at(&router->interfaces->all, cursor->place)); cursor->place++) {
		const struct link *link = link_on(interface);
		const struct neighbour *neighbour;

		while ((neighbour = cursor_next(cursor, &interface->neighbours)))
			if (!link || link->peer.neighbour != neighbour)
				return neighbour;
		cursor->has_key = false;
	}
	return NULL;
}

static bool show_neighbour(struct router *router, struct cursor *cursor)
{
	const struct neighbour *neighbour;

	if (cursor->count < router->links->all.count) {
		show_link(router->links->all.at[cursor->count]);
		return true;
	}
	neighbour = next_neighbour(router, cursor);
	if (!neighbour)
		return false;
	print_entry_begin();
	print_name(PRINT_BARE, "dev", neighbour->interface->name);
	print_string(PRINT_KEYED, "via", address_name(&neighbour->address));
	show_states(router, neighbour, false);
	print_entry_end();
	return true;
}

static bool is_word(const char *text, size_t length, const char *word)
{
	return strlen(word) == length && !memcmp(text, word, length);
}

/* Sets *@index to its protocol's. */
static const struct listing *find_listing(const struct router *router, const char *topic,
					  size_t length, int *index)
{
	const struct protocol *const *protocols = router->config->protocols;

	for (*index = 0; protocols[*index]; ++*index)
		for (const struct listing *at = protocols[*index]->listings; at && at->topic; at++)
			if (is_word(topic, length, at->topic))
				return at;
	return NULL;
}

bool answer_begin(struct answer *answer, struct router *router, const char *question)
{
	const char *style = strchr(question, ' ');
	size_t length;

	if (!style)
		return false;
	length = style++ - question;
	*answer = (struct answer){ .router = router,
				   .is_json = strcmp(style, "text") != 0,
				   .is_pretty = !strcmp(style, "pretty") };
	if (is_word(question, length, "ted"))
		answer->show_own = show_ted;
	else if (is_word(question, length, "neighbour"))
		answer->show_own = show_neighbour;
	else
		answer->listing = find_listing(router, question, length, &answer->protocol);
	return answer->show_own || answer->listing;
}

/* A protocol that does not run has nothing to list. */
static bool show_next(struct answer *answer)
{
	struct instance *instance;

	if (answer->show_own)
		return answer->show_own(answer->router, &answer->cursor);
	instance = answer->router->instances[answer->protocol];
	return instance && answer->listing->show_next(instance, &answer->cursor);
}

bool answer_continue(struct answer *answer, FILE *file)
{
	bool has_more = true;

	print_to(file);
	print_setup(answer->is_json, answer->is_pretty);
	if (answer->cursor.count)
		print_list_resume();
	else
		print_list_begin();
	for (int i = 0; i < AT_ONCE && (has_more = show_next(answer)); i++)
		answer->cursor.count++;
	if (!has_more)
		print_list_end();
	print_to(NULL);
	return has_more;
}
