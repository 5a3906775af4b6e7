// SPDX-License-Identifier: GPL-2.0
#include <linux/refcount.h>
#include <linux/slab.h>

#include "load.h"
#include "neighbour/gateway.h"

/* One for a path, shared by all of its gauges that have had a report. Its ledger has every
 * change in their own traffic, as nothing else shows that until the next report.
 */
struct te_report {
	refcount_t refs;
	struct te_ledger ledger;
};

struct te_report *te_report_alloc(void)
{
	struct te_report *report = kzalloc_obj(*report, TE_GFP);

	if (report)
		refcount_set(&report->refs, 1);
	return report;
}

struct te_report *te_report_get(struct te_report *report)
{
	if (report)
		refcount_inc(&report->refs);
	return report;
}

void te_report_put(struct te_report *report)
{
	if (report && refcount_dec_and_test(&report->refs))
		kfree(report);
}

/* What its queue refused counts too, or no port would ever read over 100%. */
static u64 te_port_offered(const struct te_port *port)
{
	return te_traffic_sum(port->tx).bytes + te_traffic_sum(port->refused).bytes;
}

void te_gauge_start(const struct te_hop *hop, const struct te_hopset *old)
{
	const struct te_port *port = te_hop_port(hop);
	struct te_gauge *gauge = te_hop_gauge(hop);
	int index = te_hopset_find(old, hop);

	if (index >= 0) {
		*gauge = old->load->gauges[index];
		gauge->headers -= te_counter_sum(old->load->headers + index);
		te_report_get(gauge->report);
	} else {
		gauge->sent = te_traffic_sum(hop->traffic).bytes;
	}
	if (index < 0 && port) {
		gauge->port_sent = te_port_offered(port);
		gauge->port_mark = te_ledger_end(&port->ledger);
	}
	gauge->rate = te_hop_rate(hop) ?: 1;
}

/* Takes in the moves of others. Those on the port are backdated to the last sample, or the next
 * one would partly undo them.
 */
void te_gauge_follow(const struct te_hop *hop)
{
	const struct te_port *port = te_hop_port(hop);
	const struct te_load *load = hop->set->load;
	struct te_gauge *gauge = te_hop_gauge(hop);
	s64 change = port ? te_ledger_news(&port->ledger, &gauge->port_mark) : 0;

	lockdep_assert_held(&load->lock);
	if (change) {
		long before = READ_ONCE(port->ledger.moved_at) - load->sampled;

		before = clamp_t(long, before, 0, 2 * load->period);
		gauge->port_sent -= div_s64(change / BITS_PER_BYTE * before, HZ);
	}
	if (te_gauge_is_reported(gauge)) {
		change = te_ledger_news(&gauge->report->ledger, &gauge->report_mark);
		gauge->reported = clamp_t(s64, gauge->reported + change, -TE_LOAD_CAP, TE_LOAD_CAP);
		gauge->other = clamp_t(s64, gauge->other + change, -TE_LOAD_CAP, TE_LOAD_CAP);
	} else if (change && !hop->rate) {
		gauge->other = clamp_t(s64, gauge->other + change, 0, TE_LOAD_CAP);
	}
}

static void te_gauge_add(struct te_gauge *gauge, s64 change)
{
	gauge->own += change;
	if (te_gauge_is_reported(gauge))
		te_ledger_post(&gauge->report->ledger, &gauge->report_mark, change);
}

/* Traffic has been moved to or from @hop. No load goes below 0. */
void te_gauge_shift(const struct te_hop *hop, s64 change)
{
	struct te_gauge *gauge = te_hop_gauge(hop);
	struct te_port *port = te_hop_port(hop);
	const struct te_hop *sibling;

	change = max_t(s64, change, -gauge->own);
	if (!change)
		return;
	te_gauge_add(gauge, change);
	gauge->latest = max_t(s64, gauge->latest + change, 0);
	if (!port)
		return;
	te_ledger_post(&port->ledger, &gauge->port_mark, change);
	te_hopset_for_each(sibling, hop->set) {
		if (sibling == hop || te_hop_port(sibling) != port)
			continue;
		if (hop->set->load->one_port)
			te_hop_gauge(sibling)->port_mark.moved += change;
		else
			te_gauge_follow(sibling);
	}
}

/* The bytes since the last sample that count against @hop but are not its own. A port's rate is
 * shared with all that leaves by it, and a next hop's own rate is not.
 */
static u64 te_gauge_sample_port(const struct te_hop *hop)
{
	const struct te_port *port = te_hop_port(hop);
	struct te_gauge *gauge = te_hop_gauge(hop);
	const struct te_hop *sibling;
	s64 bytes;

	if (!port)
		return 0;
	bytes = te_port_offered(port) - gauge->port_sent;
	gauge->port_sent += bytes;
	te_hopset_for_each(sibling, hop->set)
		if (sibling == hop || hop->set->load->one_port)
			bytes -= te_hop_gauge(sibling)->fresh;
	return hop->rate ? 0 : max_t(s64, bytes, 0);
}

/* The gauges of its set all have their @fresh. */
void te_gauge_sample(const struct te_hop *hop, struct te_sample sample)
{
	s64 other = te_sample_rate(sample, te_gauge_sample_port(hop));
	struct te_gauge *gauge = te_hop_gauge(hop);
	unsigned long headers;

	headers = te_counter_sum(hop->set->load->headers + (hop - hop->set->hops)) - gauge->headers;
	gauge->headers += headers;
	gauge->rate = te_hop_rate(hop) ?: gauge->rate;
	gauge->latest = te_sample_rate(sample, gauge->fresh + headers);
	te_gauge_add(gauge, te_sample_smooth(sample, gauge->own, gauge->latest) - gauge->own);
	gauge->other = te_sample_smooth(sample, gauge->other,
					te_gauge_is_reported(gauge) ? gauge->reported : other);
}

/* Call it once a sample. Returns how often, since the last, others wanted more of the same room. */
u32 te_gauge_claim(const struct te_hop *hop, bool wants)
{
	struct te_gauge *gauge = te_hop_gauge(hop);
	struct te_port *port = te_hop_port(hop);
	u32 on_port = 0, on_path = 0;

	if (port)
		on_port = te_ledger_claim(&port->ledger, &gauge->port_mark, wants && !hop->rate);
	if (gauge->report)
		on_path = te_ledger_claim(&gauge->report->ledger, &gauge->report_mark, wants);
	if (te_gauge_is_reported(gauge))
		return on_path;
	return hop->rate ? 0 : on_port;
}

/* A report includes our traffic as it is now. Only the rest is kept, so that what is moved
 * before the next report counts, and is not moved again.
 */
void te_gauge_report(const struct te_hop *hop, struct te_report *report, u32 level, u32 ms)
{
	struct te_gauge *gauge = te_hop_gauge(hop);
	s64 rise = max_t(s64, gauge->latest - gauge->own, 0);

	if (!gauge->report) {
		gauge->report = te_report_get(report);
		gauge->report_mark = te_ledger_end(&report->ledger);
	}
	te_ledger_news(&gauge->report->ledger, &gauge->report_mark);
	/* A rise that smoothing has yet to show would count twice. */
	gauge->own += rise;
	gauge->other -= rise;
	gauge->rate = te_hop_rate(hop) ?: gauge->rate;
	gauge->reported = te_gauge_part(gauge, level) - gauge->own;
	gauge->report_ends = get_jiffies_64() + msecs_to_jiffies(ms);
}
