/* SPDX-License-Identifier: GPL-2.0 */
/* The ways to give demands their paths. Every demand that needs one can be reached. */
#ifndef TE_METHOD_H
#define TE_METHOD_H

#include "teplan/plan.h"

#define METHOD_MAX_CANDIDATES 100

struct method_settings {
	int candidates;
	double min_bandwidth;
};

struct method {
	const char *name;
	const char *objective; /* what plan->score is of, or NULL if the method does not search */
	/* Fills an empty @plan, in order. Returns an enum status. */
	int (*solve)(const struct network *network, const struct method_settings *settings,
		     struct plan *plan);
};

extern const struct method method_spf, method_ecmp, method_cspf, method_min_max, method_min_tunnels;

#endif
