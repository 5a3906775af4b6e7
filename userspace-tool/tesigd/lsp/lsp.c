// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "head.h"
#include "lib/value.h"
#include "tesigd/base/digest.h"
#include "tesigd/plane/plane.h"

static struct table by_id = TABLE(struct lsp, id), by_fec = TABLE(struct lsp, fec);
static LIST(struct fec) strays;

struct lsp *lsp_find(const uint8_t id[16])
{
	return table_find(&by_id, id);
}

static void make_id(const struct lsp_config *wanted, uint8_t id[DIGEST_SIZE])
{
	uint8_t bytes[sizeof(struct in6_addr) + 1 + MAX_NAME];
	struct buffer buffer = BUFFER(bytes);

	put_address(&buffer, &config.self.address);
	put_u8(&buffer, wanted->fec.size);
	put_bytes(&buffer, wanted->name, strlen(wanted->name));
	digest_hash(buffer_span(&buffer), id);
}

static void hear_of_database(void)
{
	struct lsp *lsp;

	table_for_each(lsp, &by_id) {
		if (lsp_needs_review(lsp))
			lsp_review_soon(lsp);
		if (lsp->config->lcm)
			timer_within(&lsp->report_timer, 0);
	}
}

static struct lsp *add(const uint8_t *id, const struct lsp_config *wanted)
{
	struct lsp *lsp = zeroed(1, sizeof(*lsp));

	memcpy(lsp->id, id, sizeof(lsp->id));
	lsp->config = wanted;
	timer_init_bulk(&lsp->review_timer, lsp_review, lsp);
	timer_init_bulk(&lsp->report_timer, lsp_report_loads, lsp);
	table_add(&by_id, lsp);
	return lsp;
}

static void remove_route(struct lsp *lsp)
{
	if (lsp->has_route)
		plane_delete_route(&lsp->fec);
	lsp->has_route = false;
	lsp->inherited = false;
}

static void remove_lsp(struct lsp *lsp)
{
	remove_route(lsp);
	for (int i = lsp->legs.count; i--;)
		leg_free(lsp->legs.at[i]);
	timer_free(&lsp->review_timer);
	timer_free(&lsp->report_timer);
	table_remove(&by_id, lsp);
	free(lsp->legs.at);
	free(lsp);
}

static void review_now(struct lsp *lsp)
{
	lsp->must_install = true;
	timer_within(&lsp->review_timer, 0);
}

static void follow(struct lsp *lsp, const struct lsp_config *wanted)
{
	bool moved = memcmp(&lsp->fec, &wanted->fec, sizeof(lsp->fec)) != 0;
	bool changed = !config_same_paths(lsp->config, wanted);

	if (moved)
		remove_route(lsp);
	if (moved || changed || lsp->config->on_demand != wanted->on_demand)
		review_now(lsp);
	if (changed)
		lsp->failures = 0;
	lsp->is_broken |= changed;
	lsp->demanded |= lsp->legs.count;
	lsp->config = wanted;
	lsp->fec = wanted->fec;
	table_add(&by_fec, lsp);
}

void lsps_configure(void)
{
	uint8_t id[DIGEST_SIZE];
	struct lsp *lsp;

	ted_watch(hear_of_database);
	by_fec.items.count = 0;
	list_for_each(wanted, &config.lsps) {
		make_id(wanted, id);
		follow(lsp_find(id) ?: add(id, wanted), wanted);
	}
	table_for_each_safe(lsp, &by_id)
		if (table_find(&by_fec, &lsp->fec) != lsp)
			remove_lsp(lsp);
}

void lsps_show(void)
{
	list_for_each(wanted, &config.lsps)
		lsp_show(table_find(&by_fec, &wanted->fec));
}

void lsp_disturb(const struct fec *fec)
{
	struct lsp *lsp = table_find(&by_fec, fec);

	if (lsp && lsp->has_route)
		review_now(lsp);
}

void lsps_disturb(void)
{
	struct lsp *lsp;

	table_for_each(lsp, &by_id)
		lsp_disturb(&lsp->fec);
}

/* As the module ranks routes. 0 if it does not match. */
static int fit_of(const struct fec *fec, const struct fec *packet)
{
	if (fec->size != packet->size || !prefix_covers(fec->dst, fec->dst_len, packet->dst) ||
	    !prefix_covers(fec->src, fec->src_len, packet->src) ||
	    (fec->dscp != ANY_DSCP && fec->dscp != packet->dscp))
		return 0;
	return fec->dst_len << 16 | fec->src_len << 8 | (1 + (fec->dscp != ANY_DSCP));
}

void lsps_hear_packet(const struct fec *packet)
{
	struct lsp *lsp, *best = NULL;
	int most = 0;

	table_for_each(lsp, &by_id) {
		int fit = lsp->has_route ? fit_of(&lsp->fec, packet) : 0;

		if (fit > most) {
			best = lsp;
			most = fit;
		}
	}
	if (!best || !lsp_is_idle(best))
		return;
	best->demanded = true;
	timer_within(&best->review_timer, 0);
}

static void inherit(const struct fec *fec, bool forwards)
{
	struct lsp *lsp = table_find(&by_fec, fec);

	if (!lsp) {
		*list_add(&strays) = *fec;
		return;
	}
	lsp->has_route = true;
	lsp->inherited = forwards;
	lsp->demanded = forwards;
}

int lsps_inherit(void)
{
	const struct lsp *lsp;
	int count = 0;

	plane_list_routes(inherit);
	list_for_each(fec, &strays)
		plane_delete_route(fec);
	free(strays.at);
	table_for_each(lsp, &by_id)
		count += lsp->inherited;
	return count;
}

void lsps_sweep(void)
{
	struct lsp *lsp;

	table_for_each(lsp, &by_id) {
		if (lsp->inherited)
			review_now(lsp);
		lsp->inherited = false;
	}
}
