// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "events.h"
#include "fib.h"
#include "label.h"
#include "life.h"
#include "ted.h"

static struct instance *start_protocol(struct router *router, int index)
{
	const struct protocol *protocol = router->config->protocols[index];
	struct instance *instance = zeroed(1, protocol->instance_size);

	*instance = (struct instance){ .protocol = protocol,
				       .router = router,
				       .index = index,
				       .settings = router->config->settings[index] };
	for (int i = 0; protocol->sockets && protocol->sockets[i].family; i++) {
		instance->sockets[i].kind = &protocol->sockets[i];
		instance->sockets[i].instance = instance;
		router->system->open(router->system, &instance->sockets[i]);
	}
	if (protocol->start)
		protocol->start(instance);
	return instance;
}

static void stop_protocol(struct router *router, int index)
{
	struct instance *instance = router->instances[index];

	if (!instance)
		return;
	router->instances[index] = NULL;
	if (instance->protocol->stop)
		instance->protocol->stop(instance);
	for (int i = 0; i < MAX_SOCKETS && instance->sockets[i].kind; i++) {
		router->system->close(&instance->sockets[i]);
		free(instance->sockets[i].interfaces.at);
	}
	free(instance);
}

/* A protocol that is no longer asked for first follows the file too, and so winds its work up. */
static void configure(struct router *router)
{
	const struct config *config = router->config;

	for (int i = 0; config->protocols[i]; i++) {
		if (router->instances[i])
			router->instances[i]->settings = config->settings[i];
		else if (config->asks_for[i])
			router->instances[i] = start_protocol(router, i);
	}
	router_tell(router, configure);
	links_configure(router);
	for (int i = 0; config->protocols[i]; i++)
		if (!config->asks_for[i])
			stop_protocol(router, i);
	interfaces_poll(router);
}

static void end_recovery(void *context)
{
	struct router *router = context;

	router->recovery_ends = 0;
	labels_sweep(router);
	router_tell(router, end_recovery);
	router_log(router, "recovery is over");
}

/* The entries of an earlier run go on forwarding, while the protocols learn their paths again. */
static void inherit(struct router *router)
{
	int labels = labels_start(router), routes = fib_start(router);

	timer_init(&router->recovery_timer, &router->clock, URGENT, end_recovery, router);
	if (!labels && !routes)
		return;
	router_log(router, "recovering, with %d labels and %d routes of an earlier run", labels,
		   routes);
	router->recovery_ends = router_now(router) + router->config->recovery_time;
	timer_at(&router->recovery_timer, router->recovery_ends);
}

int router_start(struct router *router, struct teplane *te, int *events)
{
	int status = plane_start(router, te);

	if (!status) {
		*events = events_start(router);
		status = *events < 0 ? STATUS_REFUSED : STATUS_DONE;
	}
	if (status) {
		plane_stop(router);
		return status;
	}
	router->links = zeroed(1, sizeof(*router->links));
	interfaces_start(router);
	ted_start(router);
	inherit(router);
	configure(router);
	return STATUS_DONE;
}

void router_reload(struct router *router, struct config *config)
{
	struct config *old = router->config;

	router->config = config;
	configure(router);
	config_free(old);
}

void router_stop(struct router *router)
{
	links_stop(router);
	for (int i = MAX_PROTOCOLS; i--;)
		stop_protocol(router, i);
	timer_stop(&router->recovery_timer);
	fib_stop(router);
	labels_stop(router);
	ted_stop(router);
	interfaces_stop(router);
	free(router->links->all.at);
	free(router->links);
	events_stop(router);
	plane_stop(router);
	clock_free(&router->clock);
	config_free(router->config);
}
