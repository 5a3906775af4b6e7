// SPDX-License-Identifier: GPL-2.0
#include <linux/refcount.h>
#include <linux/slab.h>

#include "estimator.h"
#include "neighbour/gateway.h"

/* The state of a reported path, shared by all the estimators of that path that have had a report.
 * @log has every change in their own traffic, which nothing else shows until the next report.
 */
struct te_report {
	refcount_t refs;
	struct te_load_log log;
};

struct te_report *te_report_alloc(void)
{
	struct te_report *report = te_zalloc(sizeof(*report));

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

/* The bytes offered to the port. Those that its queue refused count too, or no port would ever read
 * over 100%.
 */
static u64 te_port_offered(const struct te_port *port)
{
	return te_traffic_sum(port->tx).bytes + te_traffic_sum(port->refused).bytes;
}

void te_estimator_start(const struct te_hop *hop, const struct te_hopset *old)
{
	const struct te_port *port = te_hop_port(hop);
	struct te_estimator *est = te_hop_estimator(hop);
	int index = te_hopset_find(old, hop);

	if (index >= 0) {
		*est = old->load->estimators[index];
		est->headers -= te_counter_sum(old->load->headers + index);
		te_report_get(est->report);
	} else {
		est->sent = te_traffic_sum(te_hop_traffic(hop)).bytes;
	}
	if (index < 0 && port) {
		est->port_sent = te_port_offered(port);
		est->port_cursor = te_load_log_end(&port->load_log);
	}
	est->rate = te_hop_rate(hop) ?: 1;
}

/* Accounts for the traffic that other next hops have moved to or from @hop's port or path. A move
 * on the port is backdated to the last sample, or the next sample would partly undo it.
 */
void te_estimator_follow(const struct te_hop *hop)
{
	const struct te_port *port = te_hop_port(hop);
	const struct te_load *load = hop->set->load;
	struct te_estimator *est = te_hop_estimator(hop);
	s64 change = port ? te_load_log_read(&port->load_log, &est->port_cursor) : 0;

	lockdep_assert_held(&load->lock);
	if (change) {
		long before = READ_ONCE(port->load_log.moved_at) - load->sampled;

		before = clamp_t(long, before, 0, 2 * load->period);
		est->port_sent -= div_s64(change / BITS_PER_BYTE * before, HZ);
	}
	if (te_estimator_is_reported(est)) {
		change = te_load_log_read(&est->report->log, &est->report_cursor);
		est->reported = clamp_t(s64, est->reported + change, -TE_LOAD_CAP, TE_LOAD_CAP);
		est->other = clamp_t(s64, est->other + change, -TE_LOAD_CAP, TE_LOAD_CAP);
	} else if (change && !hop->rate) {
		est->other = clamp_t(s64, est->other + change, 0, TE_LOAD_CAP);
	}
}

static void te_estimator_add(struct te_estimator *est, s64 change)
{
	est->own += change;
	if (te_estimator_is_reported(est))
		te_load_log_add(&est->report->log, &est->report_cursor, change);
}

/* Records that @change bit/s have been moved to @hop, or away if it is negative. No load goes below
 * 0.
 */
void te_estimator_shift(const struct te_hop *hop, s64 change)
{
	struct te_estimator *est = te_hop_estimator(hop);
	struct te_port *port = te_hop_port(hop);
	const struct te_hop *sibling;

	change = max_t(s64, change, -est->own);
	if (!change)
		return;
	te_estimator_add(est, change);
	est->latest = max_t(s64, est->latest + change, 0);
	if (!port)
		return;
	te_load_log_add(&port->load_log, &est->port_cursor, change);
	te_hopset_for_each(sibling, hop->set) {
		if (sibling == hop || te_hop_port(sibling) != port)
			continue;
		if (hop->set->load->one_port)
			te_hop_estimator(sibling)->port_cursor.moved += change;
		else
			te_estimator_follow(sibling);
	}
}

/* The bytes since the last sample that count against @hop but are not its own. A port's rate is
 * shared with all the traffic that leaves by the port. A next hop with a rate of its own shares
 * that rate with nothing.
 */
static u64 te_estimator_sample_port(const struct te_hop *hop)
{
	const struct te_port *port = te_hop_port(hop);
	struct te_estimator *est = te_hop_estimator(hop);
	const struct te_hop *sibling;
	s64 bytes;

	if (!port)
		return 0;
	bytes = te_port_offered(port) - est->port_sent;
	est->port_sent += bytes;
	te_hopset_for_each(sibling, hop->set)
		if (sibling == hop || hop->set->load->one_port)
			bytes -= te_hop_estimator(sibling)->fresh;
	return hop->rate ? 0 : max_t(s64, bytes, 0);
}

/* The caller must first set @fresh in all the estimators of @hop's set. */
void te_estimator_sample(const struct te_hop *hop, struct te_sample sample)
{
	s64 other = te_sample_rate(sample, te_estimator_sample_port(hop));
	struct te_estimator *est = te_hop_estimator(hop);
	unsigned long headers;

	headers = te_counter_sum(hop->set->load->headers + (hop - hop->set->hops)) - est->headers;
	est->headers += headers;
	est->rate = te_hop_rate(hop) ?: est->rate;
	est->latest = te_sample_rate(sample, est->fresh + headers);
	te_estimator_add(est, te_sample_smooth(sample, est->own, est->latest) - est->own);
	est->other = te_sample_smooth(sample, est->other,
				      te_estimator_is_reported(est) ? est->reported : other);
}

/* Call this once for each sample. @wants says that @hop wants more capacity. Returns how often,
 * since the last call, other next hops wanted more of the same port or path.
 */
u32 te_estimator_claim(const struct te_hop *hop, bool wants)
{
	struct te_estimator *est = te_hop_estimator(hop);
	struct te_port *port = te_hop_port(hop);
	u32 on_port = 0, on_path = 0;

	if (port)
		on_port = te_load_log_claim(&port->load_log, &est->port_cursor,
					    wants && !hop->rate);
	if (est->report)
		on_path = te_load_log_claim(&est->report->log, &est->report_cursor, wants);
	if (te_estimator_is_reported(est))
		return on_path;
	return hop->rate ? 0 : on_port;
}

/* A reported load includes our own current traffic. Only the remainder is stored, so that traffic
 * which we move before the next report changes the load, and is not moved a second time.
 */
void te_estimator_report(const struct te_hop *hop, struct te_report *report, u32 level, u32 ms)
{
	struct te_estimator *est = te_hop_estimator(hop);
	s64 rise = max_t(s64, est->latest - est->own, 0);

	if (!est->report) {
		est->report = te_report_get(report);
		est->report_cursor = te_load_log_end(&report->log);
	}
	te_load_log_read(&est->report->log, &est->report_cursor);
	/* A rise that smoothing has yet to show would count twice. */
	est->own += rise;
	est->other -= rise;
	est->rate = te_hop_rate(hop) ?: est->rate;
	est->reported = te_estimator_part(est, level) - est->own;
	est->report_ends = get_jiffies_64() + msecs_to_jiffies(ms);
}
