/* SPDX-License-Identifier: GPL-2.0 */
/* Which packets the kernel's policy rules lead to the mirrored table. All under RCU. */
#ifndef _TE_ROUTE_RULES_H
#define _TE_ROUTE_RULES_H

#include "prefix.h"

struct sk_buff;
struct te_device;
struct te_mirrored;

/* How many packets the rules take elsewhere. */
enum te_diverted {
	TE_DIVERTS_NONE,
	TE_DIVERTS_SOME,
	TE_DIVERTS_ALL,
};

enum te_diverted te_rules_survey(const struct te_device *te, const struct te_mirrored *table);
bool te_rules_take_packet(const struct te_device *te, const struct te_mirrored *table,
			  struct sk_buff *skb);
bool te_rules_take_prefix(const struct te_device *te, const struct te_mirrored *table,
			  const struct te_prefix *prefix);

#endif
