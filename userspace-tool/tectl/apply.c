// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <string.h>

#include "apply.h"
#include "session.h"

enum phase {
	PHASE_DEVICES,
	PHASE_PORTS,
	PHASE_NEW_GROUPS, /* that nest none */
	PHASE_GROUPS,
	PHASE_ENTRIES,
	PHASE_OLD_ENTRIES,
	PHASE_OLD_OUTER_GROUPS,
	PHASE_OLD_GROUPS,
	/* Those that were still in use as they had been. */
	PHASE_POSTPONED_GROUPS,
	PHASE_POSTPONED_PORTS,
	PHASE_OLD_PORTS,
	PHASE_OLD_DEVICES,
	PHASE_COUNT
};

static const int stop_signals[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, 0 };

struct progress {
	bool changed;
	bool released; /* a port, and with it the next hops of any owner */
};

static bool is_stopped(void)
{
	sigset_t pending;

	sigpending(&pending);
	for (const int *signal = stop_signals; *signal; signal++) {
		struct sigaction action;

		if (sigismember(&pending, *signal) && !sigaction(*signal, NULL, &action) &&
		    action.sa_handler != SIG_IGN)
			return true;
	}
	return false;
}

static enum phase phase_of(const struct change *change)
{
	const struct record *entry = change_entry(change);

	switch (entry->key.kind) {
	case KIND_DEVICE:
		return change->want ? PHASE_DEVICES : PHASE_OLD_DEVICES;
	case KIND_PORT:
		return change->want ? PHASE_PORTS : PHASE_OLD_PORTS;
	case KIND_GROUP:
		if (!change->want)
			return entry->nests ? PHASE_OLD_OUTER_GROUPS : PHASE_OLD_GROUPS;
		return change->have || entry->nests ? PHASE_GROUPS : PHASE_NEW_GROUPS;
	default:
		return change->want ? PHASE_ENTRIES : PHASE_OLD_ENTRIES;
	}
}

static const char *verb_of(const struct change *change)
{
	if (!change->want || !change->have)
		return change->want ? "add" : "del";
	return change->want->key.kind < KIND_GROUP ? "set" : "replace";
}

static int carry_out(const struct plan *plan, struct change *change, bool may_wait,
		     struct progress *progress)
{
	const struct record *entry = change_entry(change);
	static struct order order;
	int status;

	report_locate(plan->goal->file, change->want ? entry->line : 0);
	if (plan->goal->file && is_stopped())
		return refused("interrupted");
	status = state_order(entry, verb_of(change), &order);
	if (status)
		return status;
	if (change->want && entry->key.kind == KIND_DEVICE)
		device_put_defaults(&order.request);
	if (change->want && entry->key.kind == KIND_PORT)
		port_put_defaults(&order.request);
	order.request.may_wait = may_wait;
	status = order.run(&order.request);

	change->done = !status;
	progress->changed |= change->done;
	if (change->done && change->want)
		change->want->pending = false;
	return status == STATUS_LATER ? STATUS_DONE : status;
}

/* A device takes all that it has with it. */
static bool goes_with_device(const struct plan *plan, const struct change *change)
{
	struct key device = state_device_key(change_entry(change)->key.device);

	return change_entry(change)->key.kind != KIND_DEVICE &&
	       !state_find(plan->goal->state, &device);
}

static bool is_due(const struct plan *plan, const struct change *change, enum phase phase)
{
	if (phase == PHASE_POSTPONED_GROUPS)
		phase = PHASE_GROUPS;
	else if (phase == PHASE_POSTPONED_PORTS)
		phase = PHASE_PORTS;
	return !change->done && phase_of(change) == phase &&
	       (change->want || !goes_with_device(plan, change));
}

static int run_phase(const struct plan *plan, enum phase phase, struct progress *progress)
{
	bool postpones = phase == PHASE_PORTS || phase == PHASE_GROUPS;
	int status = STATUS_DONE;

	plan_for_each(change, plan)
		if (!status && is_due(plan, change, phase))
			status = carry_out(plan, change, postpones && change->have, progress);
	return status;
}

static bool routes_would_overflow(const struct plan *plan)
{
	size_t routes = plan->current->routes;

	plan_for_each(change, plan)
		routes += !change->have && change->want->key.kind == KIND_ROUTE;
	return routes > TEPLANE_MAX_ROUTES;
}

static int run_phases(const struct plan *plan, struct progress *progress)
{
	int status = STATUS_DONE;

	for (enum phase phase = 0; phase < PHASE_COUNT && !status; phase++) {
		if (plan->goal->file && (phase == PHASE_GROUPS || phase == PHASE_ENTRIES))
			status = plan_check(plan);
		if (!status && phase == PHASE_ENTRIES && routes_would_overflow(plan))
			status = run_phase(plan, PHASE_OLD_ENTRIES, progress);
		status = status ?: run_phase(plan, phase, progress);
	}
	return status;
}

/* True if another device is to have the port, or if its own needs the room. */
static bool must_go_first(const struct plan *plan, const struct key *port)
{
	struct key device = state_device_key(port->device);
	size_t ports = state_find(plan->current, &device)->ports;

	plan_for_each(change, plan) {
		if (change->have || change->want->key.kind != KIND_PORT)
			continue;
		if (!strcmp(change->want->key.port, port->port))
			return true;
		ports += !strcmp(change->want->key.device, port->device);
	}
	return ports > TEPLANE_MAX_PORTS;
}

static int release_ports(const struct plan *plan, struct progress *progress)
{
	plan_for_each(change, plan) {
		int status;

		if (phase_of(change) != PHASE_OLD_PORTS || !must_go_first(plan, &change->have->key))
			continue;
		status = carry_out(plan, change, false, progress);
		if (status)
			return status;
		progress->released = true;
	}
	return STATUS_DONE;
}

static int reach(const struct goal *goal, const struct state *current, struct progress *progress)
{
	struct state remains = { 0 };
	struct plan plan;
	int status;

	plan_make(&plan, goal, current);
	status = goal->file ? plan_check(&plan) : STATUS_DONE;
	status = status ?: release_ports(&plan, progress);
	if (!status && progress->released) {
		plan_free(&plan);
		status = state_load(&remains, -1);
		plan_make(&plan, goal, &remains);
	}
	status = status ?: run_phases(&plan, progress);
	report_locate(NULL, 0);
	plan_free(&plan);
	state_free(&remains);
	return status;
}

static void go_back(const struct state *old, unsigned int owners)
{
	const struct goal goal = { .state = old, .written = owners, .pruned = owners };
	struct state current = { 0 };

	if (state_load(&current, -1) || reach(&goal, &current, &(struct progress){ 0 }))
		report("the old configuration could not be restored whole; see \"tectl config save\"");
	state_free(&current);
}

int apply(const struct goal *goal, const struct state *current)
{
	struct progress progress = { 0 };
	sigset_t signals, before;
	int status;

	/* They take effect once the state is whole again. */
	sigemptyset(&signals);
	for (const int *signal = stop_signals; *signal; signal++)
		sigaddset(&signals, *signal);
	sigprocmask(SIG_BLOCK, &signals, &before);
	status = reach(goal, current, &progress);
	if (status && progress.changed)
		go_back(current, progress.released ? ~0U : goal->pruned | goal->state->owners);
	sigprocmask(SIG_SETMASK, &before, NULL);
	return status;
}
