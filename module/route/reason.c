// SPDX-License-Identifier: GPL-2.0
#include "reason.h"
#include "rules.h"

/* Why all the packets of @route are the kernel's, or 0. */
static enum teplane_unmirrored te_mirrored_reason(const struct te_device *te,
						  const struct te_mirrored *table,
						  const struct te_mirrored_route *route)
{
	u8 reason = route->reason ?: rtnl_dereference(route->hops)->reason ?:
		    READ_ONCE(table->withheld);

	if (reason)
		return reason;
	rcu_read_lock();
	if (te_routes_is_local(te->routes, table->family, &route->prefix))
		reason = TEPLANE_UNMIRRORED_LOCAL;
	else if (READ_ONCE(table->has_rules) && te_rules_take_prefix(te, table, &route->prefix))
		reason = TEPLANE_UNMIRRORED_POLICY_RULES;
	rcu_read_unlock();
	return reason;
}

/* RTNL. The route as it is listed. The result holds no reference. */
struct te_target te_mirrored_target(const struct te_device *te, const struct te_mirrored *table,
				    const struct te_mirrored_route *route)
{
	struct te_target target = {
		.action = TEPLANE_ACTION_STACK,
		.owner = TE_OWNER_MIRROR,
		.reason = te_mirrored_reason(te, table, route),
	};

	if (!target.reason) {
		target.action = TEPLANE_ACTION_FORWARD;
		target.hops = te_hopref_to_set(te_mirrored_fwd(route)->config);
	}
	return target;
}
