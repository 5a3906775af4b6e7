/* SPDX-License-Identifier: GPL-2.0 */
/* Bounds on the recursion and the copies that one packet can cause.
 *
 * A port that is a tunnel, or is an upper device of a teplane device, can bring a packet back to us
 * before the call that sent it has returned. So the counts are per CPU, and cover all nested calls.
 */
#ifndef _TE_DATAPATH_BUDGET_H
#define _TE_DATAPATH_BUDGET_H

#include <linux/percpu.h>
#include <teplane.h>

/* Enough for this chain: the kernel sends to a device, a route leads to the device's bridged ports,
 * and one of those is a tunnel whose packets a device routes again.
 */
#define TE_MAX_XMIT_NESTING	3
/* Enough for a label and then a route to replicate, each with a nested replicating group. */
#define TE_MAX_REPLICATIONS	4

struct te_budget {
	unsigned int copies;	/* still allowed; valid while either count below is not 0 */
	u8 xmits;		/* calls of te_own_xmit() that are in progress */
	u8 replications;	/* calls of te_replicate() that are in progress */
};

/* Use this only with bottom halves off. */
DECLARE_PER_CPU(struct te_budget, te_budget);

static inline bool te_budget_enter_xmit(void)
{
	struct te_budget *budget = this_cpu_ptr(&te_budget);

	if (budget->xmits == TE_MAX_XMIT_NESTING)
		return false;
	if (!budget->xmits++ && !budget->replications)
		budget->copies = TEPLANE_MAX_COPIES;
	return true;
}

static inline void te_budget_leave_xmit(void)
{
	__this_cpu_dec(te_budget.xmits);
}

/* The outermost replication sets the budget to @copies. A packet that has come back to us through a
 * nested transmit keeps the budget that it has.
 */
static inline bool te_budget_enter_replication(unsigned int copies)
{
	struct te_budget *budget = this_cpu_ptr(&te_budget);

	if (budget->replications == TE_MAX_REPLICATIONS)
		return false;
	if (!budget->replications++ && budget->xmits <= 1)
		budget->copies = copies;
	return true;
}

static inline void te_budget_leave_replication(void)
{
	__this_cpu_dec(te_budget.replications);
}

/* The outermost flood of a frame is not counted, as the number of ports bounds it. */
static inline bool te_budget_take_copy(void)
{
	struct te_budget *budget = this_cpu_ptr(&te_budget);

	if (!budget->replications && budget->xmits <= 1)
		return true;
	if (!budget->copies)
		return false;
	budget->copies--;
	return true;
}

#endif
