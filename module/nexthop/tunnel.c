// SPDX-License-Identifier: GPL-2.0
#include <linux/rhashtable.h>

#include "tunnel.h"

static const struct rhashtable_params te_tunnel_params = {
	.head_offset = offsetof(struct te_tunnel, hash_node),
	.key_offset = offsetof(struct te_tunnel, ends),
	.key_len = sizeof(struct te_tunnel_ends),
	.nelem_hint = 4,
	.automatic_shrinking = true,
};

int te_tunnels_init(struct te_device *te)
{
	return rhashtable_init(&te->tunnels, &te_tunnel_params);
}

void te_tunnels_destroy(struct te_device *te)
{
	WARN_ON_ONCE(atomic_read(&te->tunnels.nelems));
	rhashtable_destroy(&te->tunnels);
}

struct te_tunnel *te_tunnel_find(struct te_device *te, const struct te_tunnel_ends *ends)
{
	return rhashtable_lookup_fast(&te->tunnels, ends, te_tunnel_params);
}

/* Finds or makes a tunnel. The caller gets one reference. */
struct te_tunnel *te_tunnel_get(struct te_device *te, const struct te_tunnel_ends *ends)
{
	struct te_tunnel *tunnel = te_tunnel_find(te, ends);
	int err;

	ASSERT_RTNL();
	if (tunnel) {
		tunnel->refs++;
		return tunnel;
	}
	tunnel = te_hash_has_room(&te->tunnels) ? te_zalloc(sizeof(*tunnel)) : NULL;
	if (!tunnel)
		return ERR_PTR(-ENOMEM);
	*tunnel = (struct te_tunnel){ .ends = *ends, .te = te, .refs = 1 };
	INIT_LIST_HEAD(&tunnel->users);

	err = rhashtable_insert_fast(&te->tunnels, &tunnel->hash_node, te_tunnel_params);
	if (err) {
		kfree(tunnel);
		return ERR_PTR(err);
	}
	return tunnel;
}

void te_tunnel_put(struct te_tunnel *tunnel)
{
	ASSERT_RTNL();
	if (--tunnel->refs)
		return;
	rhashtable_remove_fast(&tunnel->te->tunnels, &tunnel->hash_node, te_tunnel_params);
	kfree_rcu(tunnel, rcu);
}
