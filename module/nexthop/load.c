// SPDX-License-Identifier: GPL-2.0
#include <linux/rtnetlink.h>
#include <linux/slab.h>

#include "load.h"
#include "neighbour/gateway.h"
#include "port/context.h"

int te_load_create(struct te_hopset *set, const struct te_tuning *tuning)
{
	struct te_load *load = te_zalloc(struct_size(load, estimators, set->count));

	if (!load)
		return -ENOMEM;
	set->load = load;
	load->tuning = *tuning;
	load->period = msecs_to_jiffies(tuning->interval);
	spin_lock_init(&load->lock);
	load->headers = te_counters_alloc(set->count);
	return load->headers ? 0 : -ENOMEM;
}

void te_load_destroy(const struct te_hopset *set)
{
	const struct te_hop *hop;

	if (!set->load)
		return;
	te_hopset_for_each(hop, set)
		te_report_put(te_hop_estimator(hop)->report);
	te_percpu_free(set->load->headers);
	kvfree(set->load);
}

/* Starts measuring @set, which must have its counters. If @old is not NULL, the estimates continue
 * from it, and the caller holds the lock of its load.
 */
void te_load_start(struct te_hopset *set, const struct te_hopset *old)
{
	struct te_hop *hop;

	set->load->one_port = true;
	te_hopset_for_each(hop, set) {
		te_estimator_start(hop, old);
		set->load->one_port &= te_hop_port(hop) == te_hop_port(set->hops);
	}
	set->load->sampled = old ? old->load->sampled : jiffies;
	set->load->sampled_at = old ? old->load->sampled_at : ktime_get();
}

void te_load_follow(const struct te_hopset *set)
{
	const struct te_hop *hop;

	te_hopset_for_each(hop, set)
		te_estimator_follow(hop);
}

/* A sample that spans several intervals weighs as much as that many would. */
static struct te_sample te_load_end_interval(struct te_load *load)
{
	unsigned long intervals = (jiffies - load->sampled) / load->period;
	u32 past = TEPLANE_WHOLE;
	ktime_t now = ktime_get();
	struct te_sample sample;

	sample.intervals = intervals;
	while (intervals-- && past)
		past = past * (TEPLANE_WHOLE - load->tuning.alpha) / TEPLANE_WHOLE;
	sample.weight = TEPLANE_WHOLE - past;
	sample.us = max_t(s64, ktime_us_delta(now, load->sampled_at), 1);
	WRITE_ONCE(load->sampled, jiffies);
	load->sampled_at = now;
	return sample;
}

static void te_load_sample_locked(const struct te_hopset *set)
{
	const struct te_hop *hop;
	struct te_sample sample;

	te_load_follow(set);
	sample = te_load_end_interval(set->load);
	te_hopset_for_each(hop, set) {
		struct te_estimator *est = te_hop_estimator(hop);

		est->fresh = te_traffic_sum(te_hop_traffic(hop)).bytes - est->sent;
		est->sent += est->fresh;
	}
	te_hopset_for_each(hop, set)
		te_estimator_sample(hop, sample);
	set->algo->sampled(set, sample);
}

/* No packet waits for the lock. If it is taken, a later packet will find the sample still due. */
void te_load_sample(const struct te_hopset *set)
{
	struct te_load *load = set->load;

	if (!spin_trylock(&load->lock))
		return;
	if (jiffies - load->sampled >= load->period)
		te_load_sample_locked(set);
	spin_unlock(&load->lock);
}

/* Brings the loads of a set that has had no packets up to date. */
void te_load_refresh(const struct te_hopset *set)
{
	te_packet_path_enter();
	te_load_poll(set);
	te_packet_path_exit();
}

/* The next sample takes the counter's growth, so its starting point moves with the counter. */
void te_load_reset_counter(const struct te_hop *hop)
{
	struct te_load *load = hop->set->load;

	spin_lock_bh(&load->lock);
	te_hop_estimator(hop)->sent -= te_traffic_reset(te_hop_traffic(hop)).bytes;
	spin_unlock_bh(&load->lock);
}

struct te_reading te_load_read(const struct te_hop *hop)
{
	struct te_load *load = hop->set->load;
	const struct te_hop *sibling;
	struct te_estimator est;
	u64 total = 0;

	spin_lock_bh(&load->lock);
	est = *te_hop_estimator(hop);
	te_hopset_for_each(sibling, hop->set)
		total += te_hop_estimator(sibling)->own;
	spin_unlock_bh(&load->lock);

	est.rate = te_hop_rate(hop) ?: est.rate;
	return (struct te_reading){
		.rate = est.rate,
		.load = te_estimator_level(&est, te_estimator_load(&est)),
		.share = total ? DIV64_U64_ROUND_CLOSEST(est.own * TEPLANE_WHOLE, total) : 0,
		.reported = te_estimator_is_reported(&est),
	};
}

static bool te_hop_is_measured_as(const struct te_hop *hop, const struct te_hop *path)
{
	return hop->set->load && te_hop_is_same(hop, path);
}

/* Gives a load report to every set that has the next hop @path and measures its load. */
int te_load_report(const struct te_hop *path, u32 level, u32 lifetime_ms)
{
	struct list_head *users = path->group ? &path->group->hops : &path->gateway->hops;
	struct te_report *report = NULL;
	const struct te_hop *hop;
	int err = -ENOENT;

	/* Sample every set before any gets the report. A later sample would log a change of traffic
	 * that the report already includes.
	 */
	list_for_each_entry(hop, users, user) {
		if (te_hop_is_measured_as(hop, path)) {
			te_load_refresh(hop->set);
			report = report ?: te_report_get(te_hop_estimator(hop)->report);
			err = 0;
		}
		cond_resched();
	}
	if (err)
		return err;
	report = report ?: te_report_alloc();
	if (!report)
		return -ENOMEM;

	list_for_each_entry(hop, users, user) {
		if (te_hop_is_measured_as(hop, path)) {
			spin_lock_bh(&hop->set->load->lock);
			te_estimator_report(hop, report, level, lifetime_ms);
			spin_unlock_bh(&hop->set->load->lock);
		}
		cond_resched();
	}
	te_report_put(report);
	return 0;
}
