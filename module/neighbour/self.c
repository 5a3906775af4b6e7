// SPDX-License-Identifier: GPL-2.0
/* With no bridged port, nothing would answer ARP on a device. So every neighbour entry gets the
 * device's own address, and the device routes the packets that it is given. IFF_NOARP would do the
 * same, but IPv6 addresses that were added while that flag was set would never answer solicitations
 * once it was cleared.
 */
#include <linux/etherdevice.h>
#include <net/arp.h>
#include <net/ndisc.h>

#include "port/device.h"
#include "self.h"

struct te_self_batch {
	struct te_device *te;
	struct neighbour **neighs;
	unsigned int count;
	unsigned int size;
};

int te_self_neigh_construct(struct net_device *dev, struct neighbour *neigh)
{
	const struct te_device *te = netdev_priv(dev);

	if (!READ_ONCE(te->bridged_count) && neigh->nud_state != NUD_NOARP) {
		neigh->nud_state = NUD_NOARP;
		ether_addr_copy(neigh->ha, dev->dev_addr);
	}
	return 0;
}

/* Permanent entries stay as they are, and so do those of multicast and broadcast addresses. */
static bool te_self_neigh_is_outdated(const struct te_device *te, const struct neighbour *neigh)
{
	u8 state = READ_ONCE(neigh->nud_state);
	char addr[MAX_ADDR_LEN] __aligned(2);

	if (!te->bridged_count)
		return !(state & (NUD_NOARP | NUD_PERMANENT));
	neigh_ha_snapshot(addr, neigh, te->dev);
	return state == NUD_NOARP && !(te->dev->flags & IFF_NOARP) &&
	       ether_addr_equal((u8 *)addr, te->dev->dev_addr);
}

static void te_self_collect(struct neighbour *neigh, void *cookie)
{
	struct te_self_batch *batch = cookie;

	if (neigh->dev == batch->te->dev && batch->count < batch->size &&
	    te_self_neigh_is_outdated(batch->te, neigh))
		batch->neighs[batch->count++] = neigh_clone(neigh);
}

static void te_self_neigh_update(const struct te_device *te, struct neighbour *neigh)
{
	u32 flags = NEIGH_UPDATE_F_ADMIN | NEIGH_UPDATE_F_OVERRIDE;

	if (!te->bridged_count) {
		neigh_update(neigh, te->dev->dev_addr, NUD_NOARP, flags, 0);
		return;
	}
	neigh_update(neigh, NULL, NUD_NONE, flags, 0);
	/* Start resolving now. Multipath routes avoid a gateway whose entry is unresolved, so no
	 * packet would start it.
	 */
	neigh_event_send(neigh, NULL);
}

/* neigh_update() may take the lock that neigh_for_each() holds, so the entries are collected first.
 * One pass is enough, unless memory is short or the table is resized during the walk.
 */
static void te_self_table_update(struct te_device *te, struct neigh_table *table)
{
	struct te_self_batch batch = { .te = te, .size = atomic_read(&table->entries) + 1 };
	struct neighbour *few[32], **many;
	const void *buckets;
	unsigned int i;

	many = kvmalloc_objs(*many, batch.size, TE_GFP);
	batch.neighs = many ?: few;
	if (!many)
		batch.size = ARRAY_SIZE(few);
	do {
		buckets = rcu_access_pointer(table->nht);
		batch.count = 0;
		neigh_for_each(table, te_self_collect, &batch);
		for (i = 0; i < batch.count; i++) {
			te_self_neigh_update(te, batch.neighs[i]);
			neigh_release(batch.neighs[i]);
			cond_resched();
		}
	} while (batch.count == batch.size || buckets != rcu_access_pointer(table->nht));
	kvfree(many);
}

/* Call this when the first bridged port has opened, or the last has gone. Each neighbour is
 * resolved anew, or gets the device's own address. Flushing the entries would be simpler, but
 * modules cannot flush a device's neighbours.
 */
void te_self_neighs_update(struct te_device *te)
{
	ASSERT_RTNL();
	/* Wait for entries that have been constructed, but are not in the table yet. */
	synchronize_net();
	te_self_table_update(te, &arp_tbl);
	if (ipv6_mod_enabled())
		te_self_table_update(te, &nd_tbl);
}
