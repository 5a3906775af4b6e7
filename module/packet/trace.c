// SPDX-License-Identifier: GPL-2.0
/* Every decision is made by the packet path's own stages. This takes a dry packet through them in
 * the order of trip.c, and reports where that counts or sends.
 */
#include "budget.h"
#include "fragment.h"
#include "group/replicate.h"
#include "multicast.h"
#include "output.h"
#include "stage.h"
#include "trace.h"

struct te_trace {
	te_step_reader_t *read;
	void *arg;
	int err;
	unsigned int depth;
	enum teplane_cause cause;	/* for a verdict of TE_NOT_OURS */
};

static void te_trace_run(struct te_trace *trace, struct te_trip *trip, int verdict);

static void te_trace_report(struct te_trace *trace, struct te_step *step)
{
	step->depth = trace->depth;
	trace->err = trace->err ?: trace->read(step, trace->arg);
}

static int te_trace_leave(struct te_trace *trace, enum teplane_cause cause)
{
	trace->cause = cause;
	return TE_NOT_OURS;
}

static void te_trace_end(struct te_trace *trace, const struct te_trip *trip, int verdict)
{
	struct te_step step = { .kind = TEPLANE_STEP_STACK, .cause = trace->cause };

	if (verdict != TE_NOT_OURS)
		step = (struct te_step){ .kind = TEPLANE_STEP_DROP, .drop.reason = verdict };
	if (verdict == TEPLANE_DROP_TOO_BIG)
		step.drop.mtu = te_output_mtu(&trip->pkt, trip->path.gateway->port);
	te_trace_report(trace, &step);
}

static void te_trace_choice(struct te_trace *trace, const struct te_packet *pkt,
			    const struct te_hopset *set, const struct te_hop *hop)
{
	struct te_step step = {
		.kind = TEPLANE_STEP_CHOICE,
		.choice = { set, hop, te_flow_hash(pkt, set->hash) },
	};

	/* A fork is told of by its branches. */
	if (hop && hop->fork)
		return;
	step.choice.varies = set->members > 1 && set->algo_id != TEPLANE_ALGO_REPLICATE &&
			     (set->algo->per_packet || set->load);
	te_trace_report(trace, &step);
}

static void te_trace_path(struct te_trace *trace, const struct te_trip *trip,
			  const struct te_hopset *set)
{
	const struct te_path *path = &trip->path;

	te_trace_choice(trace, &trip->pkt, set, path->outer ?: path->hop);
	if (path->outer)
		te_trace_choice(trace, &trip->pkt, te_group_hopset(path->outer->group), path->hop);
}

static int te_trace_take_label(struct te_trace *trace, struct te_trip *trip)
{
	const struct te_label *entry = te_lookup_label(&trip->pkt);
	const struct te_hopset *set = entry ? te_way_set(&entry->way) : NULL;
	struct te_step step = { .kind = TEPLANE_STEP_LABEL };

	trace->cause = entry ? TEPLANE_CAUSE_ENTRY : TEPLANE_CAUSE_OWN_ADDRESS;
	if (entry) {
		step.entry.label = ntohl(te_ipv6_label(trip->pkt.skb));
		step.entry.target = te_label_target(entry);
		te_trace_report(trace, &step);
	}
	if (!set)
		return te_label_verdict(&trip->pkt, entry);
	te_trip_select(trip, set);
	te_trace_path(trace, trip, set);
	return TE_OK;
}

static const struct te_route *te_trace_find_route(struct te_trace *trace,
						  const struct te_packet *pkt)
{
	struct te_step step = { .kind = TEPLANE_STEP_ROUTE };
	struct te_finding finding = {};
	const struct te_route *route;

	if (te_skb_is_multicast(pkt->skb))
		route = te_find_multicast(pkt->te, pkt->skb, &finding);
	else
		route = te_find_unicast(pkt->te, pkt->skb, &finding);
	trace->cause = finding.cause;
	if (finding.entry) {
		step.entry.match = te_routes_identify(&pkt->te->routes, finding.entry,
						      &finding.key);
		step.entry.target = te_route_target(finding.entry);
		te_trace_report(trace, &step);
	}
	return route;
}

static int te_trace_take_route(struct te_trace *trace, struct te_trip *trip,
			       const struct te_route *route)
{
	const struct te_hopset *set = te_way_set(&route->way);
	const struct sk_buff *skb = trip->pkt.skb;

	if (te_skb_is_multicast(skb) && te_multicast_is_joined(skb->dev, skb))
		te_trace_end(trace, trip, te_trace_leave(trace, TEPLANE_CAUSE_JOINED));
	if (!set)
		return TEPLANE_DROP_BLACKHOLE;
	te_trip_select(trip, set);
	te_trace_path(trace, trip, set);
	if (te_trip_gives_way(trip, route))
		return te_trace_leave(trace, TEPLANE_CAUSE_NO_NEXT_HOP);
	return TE_OK;
}

static int te_trace_look_up(struct te_trace *trace, struct te_trip *trip)
{
	const struct te_route *route;

	if (trip->pkt.labelled)
		return te_trace_take_label(trace, trip);
	route = te_trace_find_route(trace, &trip->pkt);
	return route ? te_trace_take_route(trace, trip, route) : TE_NOT_OURS;
}

static int te_trace_output(struct te_trace *trace, const struct te_trip *trip)
{
	const struct te_gateway *gateway = trip->path.gateway;
	struct te_step step = { .kind = TEPLANE_STEP_FORWARD, .forward.gateway = gateway };
	const struct te_packet *pkt = &trip->pkt;
	unsigned int mtu = te_output_mtu(pkt, gateway->port);
	int verdict = te_output_check(pkt, gateway->port);

	if (!verdict && pkt->skb->len > mtu && !te_may_fragment(pkt->skb, pkt->labelled))
		verdict = TEPLANE_DROP_TOO_BIG;
	verdict = verdict ?: te_output_rewrite(pkt, gateway->port);
	if (!verdict && te_multicast_is_echo(gateway, pkt->skb))
		verdict = TEPLANE_DROP_SAME_PORT;
	if (verdict)
		return verdict;

	step.forward.label = pkt->labelled ? ntohl(te_ipv6_label(pkt->skb)) : 0;
	step.forward.length = pkt->skb->len;
	step.forward.mtu = pkt->skb->len > mtu ? mtu : 0;
	step.forward.hop_limit = te_hop_limit(pkt);
	te_trace_report(trace, &step);
	return TE_TAKEN;
}

static noinline void te_trace_copy(struct te_trace *trace, const struct te_trip *from,
				   const struct te_hopset *set)
{
	struct te_trip trip = *from;

	trip.pkt.skb = skb_clone(from->pkt.skb, GFP_ATOMIC | __GFP_NOWARN);
	if (!trip.pkt.skb) {
		trace->err = -ENOMEM;
		return;
	}
	trace->depth++;
	te_trace_path(trace, &trip, set);
	te_trace_run(trace, &trip, TE_OK);
	trace->depth--;
}

static int te_trace_fork(struct te_trace *trace, struct te_trip *trip)
{
	const struct te_hopset *set = trip->path.hop->set;
	int verdict = trip->expired ? TE_TAKEN : TEPLANE_DROP_NO_NEXT_HOP;
	struct te_branches branches;

	if (!te_budget_enter_fork(TEPLANE_MAX_COPIES))
		return TEPLANE_DROP_TOO_MANY_COPIES;
	te_branches_init(&branches, set);
	while (!trace->err && verdict != TEPLANE_DROP_TOO_MANY_COPIES &&
	       te_trip_take_branch(trip, &branches)) {
		verdict = te_budget_take_copy() ? TE_TAKEN : TEPLANE_DROP_TOO_MANY_COPIES;
		if (verdict == TE_TAKEN)
			te_trace_copy(trace, trip, set);
	}
	te_budget_leave_fork();
	return verdict;
}

/* Goes on from a stage that has given @verdict. Consumes the buffer. */
static void te_trace_run(struct te_trace *trace, struct te_trip *trip, int verdict)
{
	while (!verdict && !(verdict = te_trip_operate(trip))) {
		if (trip->path.gateway)
			verdict = te_trace_output(trace, trip);
		else if (trip->path.hop->fork)
			verdict = te_trace_fork(trace, trip);
		else
			verdict = te_trip_turn(trip) ?: te_trace_look_up(trace, trip);
	}
	if (verdict != TE_TAKEN)
		te_trace_end(trace, trip, verdict);
	consume_skb(trip->pkt.skb);
}

static int te_trace_receive(struct te_trace *trace, struct te_trip *trip)
{
	struct te_packet *pkt = &trip->pkt;
	struct sk_buff *skb = pkt->skb;
	const struct te_route *route;

	if (!netif_running(pkt->te->dev))
		return te_trace_leave(trace, TEPLANE_CAUSE_DEVICE_DOWN);
	pkt->labelled = pkt->ipv6 && te_port_is_core(pkt->in) &&
			(te_ipv6_label(skb) || te_stack_is_present(skb)) &&
			!te_ipv6_is_for_link(ipv6_hdr(skb));
	if (pkt->labelled) {
		trace->cause = TEPLANE_CAUSE_OWN_ADDRESS;
		return te_trip_admit(pkt, te_lookup_label(pkt)) ?: te_trace_take_label(trace, trip);
	}
	route = te_trace_find_route(trace, pkt);
	if (!route)
		return TE_NOT_OURS;
	trace->cause = TEPLANE_CAUSE_MARTIAN;
	return te_route_verdict(route, pkt->ipv6 ? te_ipv6_check(skb) : te_ipv4_check(pkt)) ?:
	       te_trace_take_route(trace, trip, route);
}

int te_trace(const struct te_probe *probe, te_step_reader_t *read, void *arg)
{
	struct te_trace trace = { .read = read, .arg = arg };
	struct sk_buff *skb = te_probe_build(probe);
	struct te_trip trip = {
		.pkt = { skb, probe->in->te, probe->in, .transit = true, .dry = true },
	};

	ASSERT_RTNL();
	if (IS_ERR(skb))
		return PTR_ERR(skb);
	trip.pkt.ipv6 = te_skb_is_ipv6(skb);
	rcu_read_lock();
	local_bh_disable();
	te_trace_run(&trace, &trip, te_trace_receive(&trace, &trip));
	local_bh_enable();
	rcu_read_unlock();
	return trace.err;
}
