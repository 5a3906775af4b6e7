// SPDX-License-Identifier: GPL-2.0
#include <net/ethernet.h>
#include <stdlib.h>
#include <string.h>

#include "head.h"
#include "tesigd/base/names.h"

#define SETUP_TIME 60000
#define LINGER_TIME 1000

static int hop_from(const struct route *route, const struct in6_addr *router)
{
	for (int i = 1; i < route->count; i++)
		if (IN6_ARE_ADDR_EQUAL(&route->hops[i - 1].to, router))
			return i;
	return IN6_ARE_ADDR_EQUAL(router, &config.self.address) ? 0 : route->count - 1;
}

static void blame(struct lsp *lsp, const struct route *route, const struct rsvp_error *error)
{
	if (error)
		snprintf(lsp->reason, REASON_SIZE, "refused by %s: %s", address_name(&error->node),
			 error_text(error->kind));
	else
		snprintf(lsp->reason, REASON_SIZE, "no reservation comes from the path by %s",
			 address_name(&route->hops->to));
	lsp_note_failure(lsp, error ? &route->hops[hop_from(route, &error->node)] : NULL);
}

void leg_free(struct leg *leg)
{
	struct lsp *lsp = leg->lsp;
	int place = 0;

	while (lsp->legs.at[place] != leg)
		place++;
	lsp->legs.at[place] = lsp->legs.at[--lsp->legs.count];
	rsvp_tear(leg->state);
	timer_free(&leg->timer);
	free(leg);
}

static void failed(void *user, const struct rsvp_error *error)
{
	struct leg *leg = user;
	struct lsp *lsp = leg->lsp;

	if (leg->rank != UNWANTED)
		blame(lsp, &leg->share.route, error);
	lsp->must_install |= leg->in_use;
	leg_free(leg);
	lsp_install(lsp);
}

static void expire(void *context)
{
	failed(context, NULL);
}

void leg_retire(struct leg *leg)
{
	leg->rank = UNWANTED;
	timer_within(&leg->timer, leg->label ? LINGER_TIME : 0);
}

struct leg *leg_signal(struct lsp *lsp, struct rsvp_order *order, int rank)
{
	struct leg *leg = zeroed(1, sizeof(*leg));
	struct rsvp_error error;

	*leg = (struct leg){ .lsp = lsp,
			     .share = { order->route, order->bandwidth },
			     .tunnel = order->key.session.tunnel,
			     .rank = rank,
			     .doubt = -1 };
	leg->order = rank == UNWANTED ? (int)leg->tunnel : rank;
	order->name = lsp->config->name;
	order->l3pid = lsp->fec.size == sizeof(struct in_addr) ? ETHERTYPE_IP : ETHERTYPE_IPV6;
	leg->state = rsvp_signal(order, leg, &error);
	if (!leg->state) {
		blame(lsp, &order->route, &error);
		free(leg);
		return NULL;
	}
	timer_init_bulk(&leg->timer, expire, leg);
	timer_after(&leg->timer, SETUP_TIME);
	*list_add(&lsp->legs) = leg;
	return leg;
}

static void reserved(void *user, uint32_t label, bool renewed)
{
	struct leg *leg = user;
	bool reassured = renewed && leg->doubt >= 0;

	if (label == leg->label && !reassured)
		return;
	if (!leg->label && (leg->rank != UNWANTED || leg->in_use))
		timer_stop(&leg->timer);
	leg->lsp->must_install |= leg->in_use;
	leg->label = label;
	leg->reported = 0;
	if (reassured) {
		leg->doubt = -1;
		lsp_review_soon(leg->lsp);
	}
	lsp_install(leg->lsp);
}

static void doubted(void *user, const struct rsvp_error *error)
{
	struct leg *leg = user;

	leg->doubt = hop_from(&leg->share.route, &error->node);
	lsp_install(leg->lsp);
	lsp_recheck_later(leg->lsp);
	lsp_review_soon(leg->lsp);
}

static void found(const struct rsvp_order *old)
{
	struct lsp *lsp = lsp_find(old->key.session.extended);
	struct rsvp_order order = *old;
	struct leg *leg;

	if (!lsp || !lsp->inherited || lsp->legs.count >= 2 * MAX_LEGS)
		return;
	leg = leg_signal(lsp, &order, UNWANTED);
	if (leg)
		leg->in_use = true;
	lsp->is_pair = lsp->config->protect || lsp->config->lcm;
	restart_note_old_path();
}

const struct rsvp_head rsvp_head = { reserved, doubted, failed, found };
