// SPDX-License-Identifier: GPL-2.0
#include <net/ethernet.h>
#include <stdlib.h>

#include "path.h"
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

/* A new path shares bandwidth only with the old paths of its own session. So if it is refused on
 * @link, an old path of another session may be the cause. That one is then retired early, if the
 * LSP's other paths can carry the traffic, or if it leads to a former tail. Returns whether there
 * is such a path.
 */
static bool make_room(const struct path *refused, struct link_id link)
{
	struct lsp *lsp = refused->lsp;
	bool has_found = false;

	list_for_each(at, &lsp->paths) {
		struct path *old = *at;
		bool has_same_tail = address_equal(path_tail(old), path_tail(refused));

		if (old->rank != UNWANTED || (has_same_tail && old->tunnel == refused->tunnel) ||
		    !old->share.bandwidth || !route_has(&old->share.route, link))
			continue;
		has_found = true;
		if (!old->in_use || (has_same_tail && !has_other_carrier(lsp, old)))
			continue;
		old->in_use = false;
		lsp->must_install = true;
		path_retire(old);
	}
	return has_found;
}

static void blame_router(const struct path *path, const struct rsvp_error *error)
{
	const struct route *route = &path->share.route;
	struct lsp *lsp = path->lsp;
	const struct link_id *link = &route->hops[hop_from(lsp, route, &error->node)].link;

	snprintf(lsp->reason, REASON_SIZE, "refused by %s: %s", address_name(&error->node),
		 error_text(error->kind));
	if (error->kind == ERROR_NO_BANDWIDTH && make_room(path, *link))
		retry_after_making_room(&lsp->retry, LINGER_TIME);
	else
		retry_after_failure(&lsp->retry, link);
}

static void blame_silence(const struct path *path)
{
	struct lsp *lsp = path->lsp;

	snprintf(lsp->reason, REASON_SIZE, "no reservation comes from the path by %s",
		 address_name(&path->share.route.hops->to));
	if (path->label)
		retry_after_failure(&lsp->retry, NULL);
	else
		retry_after_timeout(&lsp->retry, &path->share.route, SETUP_TIME);
}

/* The loss of a path that carried traffic is answered at once, whatever failed before. */
static void blame(const struct path *path, const struct rsvp_error *error)
{
	struct lsp *lsp = path->lsp;

	lsp->is_broken = true;
	if (path->in_use)
		retry_forget_failures(&lsp->retry);
	if (error)
		blame_router(path, error);
	else
		blame_silence(path);
	memcpy(lsp->last_error, lsp->reason, REASON_SIZE);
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
		retry_recheck_later(&lsp->retry);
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
		retry_soon(&path->lsp->retry);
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
	snprintf(lsp->last_error, REASON_SIZE, "%s asks for another path: %s",
		 address_name(&error->node), error_text(error->kind));
	install_soon(lsp);
	retry_soon(&lsp->retry);
}
