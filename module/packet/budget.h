/* SPDX-License-Identifier: GPL-2.0 */
/* What one packet may cost in stack and in copies.
 *
 * A port that is a tunnel, or stacked on a device of ours, can bring a packet back before the
 * call that sent it has returned. So the budget is the CPU's, and covers all nested calls.
 */
#ifndef _TE_PACKET_BUDGET_H
#define _TE_PACKET_BUDGET_H

#include <linux/percpu.h>
#include <teplane.h>

/* The stack sends to a device, its route leads to bridged ports, and one of those is a tunnel. */
#define TE_MAX_ENTRIES 3
/* A label's and a route's, each with a nested group. */
#define TE_MAX_FORKS 4

struct te_budget {
	unsigned int copies;	/* that may still be made, if either of the others is not 0 */
	u8 entries;		/* calls of a device's transmit function that are under way */
	u8 forks;		/* likewise, of te_trip_fork() */
};

/* Bottom halves are off. */
DECLARE_PER_CPU(struct te_budget, te_budget);

static inline bool te_budget_enter_device(void)
{
	struct te_budget *budget = this_cpu_ptr(&te_budget);

	if (budget->entries == TE_MAX_ENTRIES)
		return false;
	if (!budget->entries++ && !budget->forks)
		budget->copies = TEPLANE_MAX_COPIES;
	return true;
}

static inline void te_budget_leave_device(void)
{
	__this_cpu_dec(te_budget.entries);
}

/* A packet's first fork gives it @copies, unless it has come back to us. */
static inline bool te_budget_enter_fork(unsigned int copies)
{
	struct te_budget *budget = this_cpu_ptr(&te_budget);

	if (budget->forks == TE_MAX_FORKS)
		return false;
	if (!budget->forks++ && budget->entries <= 1)
		budget->copies = copies;
	return true;
}

static inline void te_budget_leave_fork(void)
{
	__this_cpu_dec(te_budget.forks);
}

/* The first flood of a frame is free: its ports bound it. */
static inline bool te_budget_take_copy(void)
{
	struct te_budget *budget = this_cpu_ptr(&te_budget);

	if (!budget->forks && budget->entries <= 1)
		return true;
	if (!budget->copies)
		return false;
	budget->copies--;
	return true;
}

#endif
