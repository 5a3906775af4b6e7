// SPDX-License-Identifier: GPL-2.0
#include "log.h"
#include "tesigd/base/hash.h"
#include "tesigd/base/names.h"

/* Most troubles pass in less, as when the routers start. */
#define PATIENCE (5 * SECOND)
#define QUIET_TIME (60 * SECOND)

#define say(lsp, format, ...) \
	router_log((lsp)->head->router, "lsp %s " format, (lsp)->config->name, ##__VA_ARGS__)

const char *lsp_reason(const struct lsp *lsp)
{
	if (lsp->refusal)
		return lsp->refusal;
	if (lsp->inherited)
		return "the route of an earlier run is forwarding";
	if (lsp_is_idle(lsp))
		return "no packet has asked for it yet";
	return *lsp->reason || lsp_is_up(lsp) ? lsp->reason : "it is being signalled";
}

/* 0 if it has none. */
static uint64_t hash_of_trouble(const struct lsp *lsp)
{
	const char *reason = lsp_reason(lsp);

	if (!*reason || (!lsp->refusal && (lsp->inherited || lsp_is_idle(lsp))))
		return 0;
	return hash_bytes(reason, strlen(reason));
}

static void log_trouble(void *context)
{
	struct lsp *lsp = context;
	uint64_t trouble = hash_of_trouble(lsp);

	if (!trouble || trouble == lsp->logged.reason)
		return;
	lsp->logged.reason = trouble;
	lsp->logged.rests_until = lsp_now(lsp) + QUIET_TIME;
	if (lsp_is_up(lsp))
		say(lsp, "is up, but not as asked: %s", lsp_reason(lsp));
	else
		say(lsp, "does not come up: %s", lsp_reason(lsp));
}

static void watch_trouble(struct lsp *lsp)
{
	struct logged *logged = &lsp->logged;
	int64_t due = lsp_now(lsp) + PATIENCE;
	uint64_t trouble = hash_of_trouble(lsp);

	if (!trouble) {
		logged->reason = 0;
		timer_stop(&logged->timer);
	} else if (trouble != logged->reason) {
		timer_by(&logged->timer, due > logged->rests_until ? due : logged->rests_until);
	}
}

/* Of the path in use at that place in the route, or 0. */
static uint64_t hash_of_path(const struct lsp *lsp, int place)
{
	const struct route *route;

	if (place >= lsp_count_in_use(lsp))
		return 0;
	route = &lsp->paths.at[place]->share.route;
	return hash_bytes(route->hops, route->count * sizeof(*route->hops));
}

static void log_move(const struct lsp *lsp, const char *what)
{
	const struct route *route = &lsp->paths.at[0]->share.route;
	char routers[REASON_SIZE];
	size_t size = 0;

	for (int i = 0; i < route->count && size < sizeof(routers); i++)
		size += snprintf(routers + size, sizeof(routers) - size, " %s",
				 address_name(&route->hops[i].to));
	say(lsp, "%s, by%s%s%s", what, routers, *lsp->last_error ? "; " : "", lsp->last_error);
}

/* For one that was up, and still is. */
static void log_paths(struct lsp *lsp, uint64_t active, uint64_t standby)
{
	struct logged *logged = &lsp->logged;
	bool fails_over = active == logged->standby && *lsp->last_error;

	if (active != logged->active)
		log_move(lsp, fails_over ? "has failed over to its standby" : "has moved");
	if (logged->standby && !standby && lsp->config->protect) {
		if (!fails_over)
			say(lsp, "has lost its standby%s%s", *lsp->last_error ? "; " : "",
			    lsp->last_error);
		logged->has_lost_standby = true;
	} else if (standby && logged->has_lost_standby) {
		say(lsp, "has a standby again");
		logged->has_lost_standby = false;
	}
}

void lsp_log_changes(struct lsp *lsp)
{
	uint64_t active = hash_of_path(lsp, 0);
	uint64_t standby = lsp_has_standby_role(lsp) ? hash_of_path(lsp, 1) : 0;
	struct logged *logged = &lsp->logged;
	bool is_up = lsp_is_up(lsp);

	if (is_up && logged->is_up) {
		log_paths(lsp, active, standby);
	} else if (is_up) {
		say(lsp, "is up");
	} else if (logged->is_up) {
		say(lsp, "is down: %s", lsp_reason(lsp));
		logged->reason = hash_of_trouble(lsp);
	}
	logged->is_up = is_up;
	logged->active = active;
	logged->standby = standby;
	lsp->last_error[0] = '\0';
	watch_trouble(lsp);
}

void lsp_log_init(struct lsp *lsp)
{
	timer_init(&lsp->logged.timer, &lsp->head->router->clock, BULK, log_trouble, lsp);
}
