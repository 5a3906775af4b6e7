// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "head/head.h"
#include "head/show.h"
#include "rsvp.h"
#include "signal/peer.h"
#include "signal/recovery.h"
#include "signal/state.h"
#include "tesigd/base/container.h"
#include "tesigd/core/grammar.h"

#define HELLO_TIME 200
#define REFRESH_TIME 30000
#define EPOCH_BITS 0xffffff

struct settings {
	struct rsvp_settings rsvp; /* first, for rsvp_settings() */
	lsp_configs lsps;
};

static void set_defaults(void *context)
{
	struct settings *settings = context;

	settings->rsvp.hello = HELLO_TIME;
	settings->rsvp.refresh = REFRESH_TIME;
}

static int read_rsvp(struct words *words, struct config *config, void *context)
{
	struct settings *settings = context;
	const struct setting known[] = {
		{ "hello-time", parse_interval, 20, 60 * SECOND, &settings->rsvp.hello },
		{ "refresh-time", parse_interval, 200, HOUR, &settings->rsvp.refresh },
		{ "recovery-time", parse_interval, 10 * SECOND, HOUR, &config->recovery_time },
		{ 0 },
	};

	return take_settings(words, known);
}

static int read_lsp(struct words *words, struct config *config, void *context)
{
	struct settings *settings = context;

	return lsp_config_read(words, config->line, &settings->lsps);
}

static int read_link_option(struct words *words, const char *name, void *context)
{
	static names choices = { "on", "off", NULL };
	struct settings *settings = context;
	struct link_name *lenient;
	uint32_t is_off;

	if (!words_accept(words, "ttl-security"))
		return WORDS_NO_MATCH;
	if (words_choice(words, "ttl-security", choices, &is_off))
		return STATUS_USAGE;
	for (char **word = words->next; word < words->end; word++)
		if (!strcmp(*word, "ttl-security"))
			return bad_usage("\"ttl-security\" is given twice");
	if (is_off) {
		lenient = list_add(&settings->rsvp.lenient_links);
		snprintf(lenient->text, sizeof(lenient->text), "%s", name);
	}
	return STATUS_DONE;
}

static int check(const struct config *config, void *context)
{
	struct settings *settings = context;

	return lsp_configs_check(config, &settings->lsps);
}

static void free_settings(void *context)
{
	struct settings *settings = context;

	lsp_configs_free(&settings->lsps);
	free(settings->rsvp.lenient_links.at);
}

static struct rsvp *rsvp_of(struct instance *instance)
{
	return container_of(instance, struct rsvp, instance);
}

static void start(struct instance *instance)
{
	struct rsvp *rsvp = rsvp_of(instance);

	rsvp->states = (struct table)TABLE(struct state, key);
	rsvp->epoch = router_random(instance->router) & EPOCH_BITS;
	recovery_start(rsvp);
	head_start(rsvp);
}

static void configure(struct instance *instance)
{
	const struct settings *settings = instance->settings;

	head_configure(rsvp_of(instance)->head, &settings->lsps);
}

/* Every state went with its links. */
static void stop(struct instance *instance)
{
	struct rsvp *rsvp = rsvp_of(instance);

	head_stop(rsvp->head);
	recovery_stop(rsvp);
	table_clear(&rsvp->states);
}

static void receive(struct instance *instance, const struct datagram *datagram)
{
	peer_receive(rsvp_of(instance), datagram);
}

static void keep_alive(struct instance *instance)
{
	peers_keep_alive(rsvp_of(instance));
}

static void hear_of_link(struct instance *instance, struct link *link, enum link_event event)
{
	peer_hear_of_link(rsvp_of(instance), link, event);
}

static void hear_of_database(struct instance *instance)
{
	head_hear_of_database(rsvp_of(instance)->head);
}

static void hear_of_packet(struct instance *instance, const struct fec *packet)
{
	head_hear_of_packet(rsvp_of(instance)->head, packet);
}

static void end_recovery(struct instance *instance)
{
	head_end_recovery(rsvp_of(instance)->head);
}

static bool show_lsp(struct instance *instance, struct cursor *cursor)
{
	return lsps_show_next(rsvp_of(instance)->head, cursor);
}

static bool show_transit(struct instance *instance, struct cursor *cursor)
{
	return states_show_next(rsvp_of(instance), cursor);
}

static const struct statement statements[] = {
	{ "rsvp", read_rsvp, false },
	{ "lsp", read_lsp, true },
	{ 0 },
};

static const struct listing listings[] = { { "lsp", show_lsp },
					   { "transit", show_transit },
					   { 0 } };

static const struct socket_kind sockets[] = {
	{ .family = AF_INET6, .protocol = IPPROTO_RSVP, .is_steered = true, .receive = receive },
	{ 0 },
};

const struct protocol rsvp_protocol = {
	.name = "rsvp",
	.settings_size = sizeof(struct settings),
	.instance_size = sizeof(struct rsvp),
	.runs_on_links = true,
	.statements = statements,
	.listings = listings,
	.sockets = sockets,
	.set_defaults = set_defaults,
	.read_link_option = read_link_option,
	.check = check,
	.free_settings = free_settings,
	.start = start,
	.configure = configure,
	.stop = stop,
	.keep_alive = keep_alive,
	.hear_of_link = hear_of_link,
	.hear_of_database = hear_of_database,
	.hear_of_packet = hear_of_packet,
	.end_recovery = end_recovery,
};
