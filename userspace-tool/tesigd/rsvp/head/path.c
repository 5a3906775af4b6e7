// SPDX-License-Identifier: GPL-2.0
#include <net/ethernet.h>
#include <stdlib.h>

#include "path.h"
#include "retry.h"
#include "tesigd/base/names.h"
#include "tesigd/rsvp/signal/life.h"
#include "tesigd/rsvp/signal/path.h"

#define SETUP_TIME (60 * SECOND)
#define LINGER_TIME SECOND

/* The hop that leaves the router with that address, or the last one. */
static int hop_from(const struct lsp *lsp, const struct route *route, const struct in6_addr *node)
{
	const struct ted_router *router = ted_router_at(lsp_ted(lsp), node);

	for (int i = 0; router && i < route->count; i++)
		if (route->hops[i].link.router == router->id)
			return i;
	return route->count - 1;
}

/* Thousands of LSPs may fail at once, and the module takes their routes one by one. */
static void install_soon(struct lsp *lsp)
{
	timer_first(&lsp->install_timer);
}

void path_retire(struct path *path)
{
	path->rank = UNWANTED;
	timer_within(&path->timer, path->label ? LINGER_TIME : 0);
}

static bool has_other_carrier(const struct lsp *lsp, const struct path *path)
{
	list_for_each(other, &lsp->paths)
		if (*other != path && (*other)->label && !path_is_suspect(*other) &&
		    ((*other)->in_use || (*other)->rank != UNWANTED))
			return true;
	return false;
}

/* A new path shares its reservation with only one old one, so another old one may be what leaves it
 * no room on @link. That one then goes first, if the rest can carry the traffic meanwhile. Returns
 * whether there is such a one.
 */
static bool make_room(const struct path *refused, struct link_id link)
{
	struct lsp *lsp = refused->lsp;
	bool is_in_own_way = false;

	list_for_each(at, &lsp->paths) {
		struct path *old = *at;

		if (old->rank != UNWANTED || old->tunnel == refused->tunnel ||
		    !old->share.bandwidth || !route_has(&old->share.route, link))
			continue;
		is_in_own_way = true;
		if (!old->in_use || !has_other_carrier(lsp, old))
			continue;
		old->in_use = false;
		lsp->must_install = true;
		path_retire(old);
	}
	return is_in_own_way;
}

static void blame(const struct path *path, const struct rsvp_error *error)
{
	const struct route *route = &path->share.route;
	const struct hop *hop = NULL;
	struct lsp *lsp = path->lsp;

	if (error) {
		snprintf(lsp->reason, REASON_SIZE, "refused by %s: %s", address_name(&error->node),
			 error_text(error->kind));
		hop = &route->hops[hop_from(lsp, route, &error->node)];
	} else {
		snprintf(lsp->reason, REASON_SIZE, "no reservation comes from the path by %s",
			 address_name(&route->hops->to));
	}
	memcpy(lsp->mishap, lsp->reason, REASON_SIZE);
	if (error && error->kind == ERROR_NO_BANDWIDTH && make_room(path, hop->link))
		hop = NULL;
	retry_after_failure(lsp, hop);
}

static void free_path(struct path *path)
{
	list_remove_value(&path->lsp->paths, path);
	timer_stop(&path->timer);
	free(path);
}

void path_abandon(struct path *path)
{
	state_abandon(path->state);
	free_path(path);
}

void path_hear_failed(void *user, const struct rsvp_error *error)
{
	struct path *path = user;
	struct lsp *lsp = path->lsp;

	if (path->rank != UNWANTED || path->in_use)
		install_soon(lsp);
	if (path->rank != UNWANTED)
		blame(path, error);
	else if (path_is_suspect(path))
		retry_recheck_later(lsp);
	lsp->must_install |= path->in_use;
	state_tear(path->state, NULL);
	free_path(path);
}

static void expire(void *context)
{
	path_hear_failed(context, NULL);
}

struct path *path_start(struct lsp *lsp, struct rsvp_order *order, int rank)
{
	struct path *path = zeroed(1, sizeof(*path));
	struct rsvp_error error;

	*path = (struct path){ .lsp = lsp,
			       .share = { order->route, order->bandwidth },
			       .tunnel = order->key.session.tunnel,
			       .rank = rank,
			       .suspect_hop = NO_SUSPECT };
	path->order = rank == UNWANTED ? (int)path->tunnel : rank;
	order->name = lsp->config->name;
	order->l3pid =
		lsp->config->fec.size == sizeof(struct in_addr) ? ETHERTYPE_IP : ETHERTYPE_IPV6;
	path->state = path_signal(lsp->head->rsvp, order, path, &error);
	if (!path->state) {
		blame(path, &error);
		free(path);
		return NULL;
	}
	timer_init(&path->timer, &lsp->head->router->clock, BULK, expire, path);
	timer_after(&path->timer, SETUP_TIME);
	*list_add(&lsp->paths) = path;
	return path;
}

void path_hear_reserved(void *user, uint32_t label, bool reassured)
{
	struct path *path = user;

	if (label == path->label && !reassured)
		return;
	if (!path->label && (path->rank != UNWANTED || path->in_use))
		timer_stop(&path->timer);
	path->lsp->must_install |= path->in_use && label != path->label;
	path->label = label;
	path->reported = 0;
	if (reassured) {
		path->suspect_hop = NO_SUSPECT;
		path->suspect_router = 0;
		retry_soon(path->lsp);
	}
	install_soon(path->lsp);
}

void path_hear_suspect(void *user, const struct rsvp_error *error)
{
	struct path *path = user;
	struct lsp *lsp = path->lsp;
	const struct ted_router *router = ted_router_at(lsp_ted(lsp), &error->node);

	path->suspect_hop = hop_from(lsp, &path->share.route, &error->node);
	path->suspect_router = router && error->kind == NOTICE_NODE_MAINTENANCE ? router->id : 0;
	snprintf(lsp->mishap, REASON_SIZE, "%s asks for another path: %s",
		 address_name(&error->node), error_text(error->kind));
	install_soon(lsp);
	retry_soon(lsp);
}
