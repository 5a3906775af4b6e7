// SPDX-License-Identifier: GPL-2.0
/* Between switches, an unknown unicast frame has a mark in place of its destination address. The
 * mark names the Path Request whose tree the frame follows. So the frame keeps its size, and a
 * switch that has learnt the station meanwhile does not send the station a second copy as unicast.
 */
#include <linux/jhash.h>

#include "frame.h"
#include "learn.h"
#include "seen.h"
#include "unknown.h"

#define TE_MARK_SEQUENCE_BITS	32
/* Well over the time for which a frame is held. */
#define TE_FLOODED_LIFETIME	HZ

bool te_unknown_is_mark(const u8 *addr)
{
	return get_unaligned_be16(addr) == TEPLANE_MARK_PREFIX;
}

/* Sets the frame's destination to the low 48 bits of @addr. */
static int te_unknown_readdress(struct sk_buff *skb, u64 addr)
{
	if (skb_cow_head(skb, 0))
		return TEPLANE_DROP_NO_MEMORY;
	u64_to_ether_addr(addr, eth_hdr(skb)->h_dest);
	return TE_OK;
}

/* Returns a drop reason. */
int te_unknown_mark(struct sk_buff *skb, u32 sequence)
{
	return te_unknown_readdress(skb,
				    (u64)TEPLANE_MARK_PREFIX << TE_MARK_SEQUENCE_BITS | sequence);
}

static u32 te_unknown_pair_hash(const struct sk_buff *skb)
{
	return jhash(eth_hdr(skb), 2 * ETH_ALEN, te_frame_vlan(skb));
}

static void te_unknown_remember(struct te_bridge *bridge, const struct sk_buff *skb)
{
	u32 hash = te_unknown_pair_hash(skb);

	spin_lock(&bridge->lock);
	bridge->flooded.pairs[hash_32(hash, TE_FLOODED_BITS)] =
		(struct te_flooded_pair){ jiffies, hash };
	spin_unlock(&bridge->lock);
}

/* True if another switch has just flooded this pair's frames to us. Such a frame from a host port
 * is then an echo of that flood.
 */
static bool te_unknown_is_echo(struct te_bridge *bridge, const struct sk_buff *skb)
{
	u32 hash = te_unknown_pair_hash(skb);
	struct te_flooded_pair pair;

	spin_lock(&bridge->lock);
	pair = bridge->flooded.pairs[hash_32(hash, TE_FLOODED_BITS)];
	spin_unlock(&bridge->lock);
	return pair.hash == hash && jiffies - pair.when < TE_FLOODED_LIFETIME;
}

/* Floods to the host ports, except the port of the frame's source. */
static int te_unknown_flood_to_hosts(struct te_ctx *ctx)
{
	struct te_station *source = te_station_find(ctx->te, te_frame_source(ctx->pkt.skb));

	ctx->flood = (struct te_flood){ .except_host = te_station_port(source) };
	return TE_FLOOD;
}

/* Makes a flood to the host ports go down the tree of the Request @sequence too. */
static void te_unknown_add_switches(struct te_ctx *ctx, const struct te_port *except, u32 sequence)
{
	ctx->flood.to_switches = true;
	ctx->flood.except_switch = except;
	ctx->flood.marked = true;
	ctx->flood.sequence = sequence;
}

/* Floods to this switch's host ports. One of them may lead to a switch that sends no hellos, and
 * from there back to us. So a frame from a host port locks its source, as any flood does.
 */
int te_unknown_flood_locally(struct te_ctx *ctx)
{
	if (!te_link_is_host(&ctx->in->bridged))
		return te_unknown_flood_to_hosts(ctx);
	if (te_unknown_is_echo(ctx->te->bridge, ctx->pkt.skb))
		return te_drop(TEPLANE_DROP_COPY);
	return te_learn_and_flood(ctx, false);
}

/* Floods a held frame whose repair has had no answer. The caller sets ctx->flood.sequence to the
 * sequence number of the repair's last Request.
 */
int te_unknown_held(struct te_ctx *ctx)
{
	struct te_port *in = te_port_find(ctx->te, ctx->pkt.skb->skb_iif);
	u32 sequence = ctx->flood.sequence;
	int next;

	ctx->in = in ?: ctx->in;
	next = in ? te_unknown_flood_locally(ctx) : te_unknown_flood_to_hosts(ctx);
	if (next == TE_FLOOD && !ctx->flood.reason)
		te_unknown_add_switches(ctx, NULL, sequence);
	return next;
}

/* Restores the destination of a frame that has a mark, and floods it further along the tree. */
int te_unknown_receive(struct te_ctx *ctx)
{
	struct sk_buff *skb = ctx->pkt.skb;
	u32 sequence = get_unaligned_be32(eth_hdr(skb)->h_dest + 2);
	int reason;
	u64 key;

	if (!te_link_is_switch(&ctx->in->bridged))
		return te_drop(TEPLANE_DROP_NOT_SWITCH);
	reason = te_seen_tree(ctx->in, sequence, &key);
	if (!reason && te_key_vlan(key) != te_frame_vlan(skb))
		reason = TEPLANE_DROP_BAD_CONTROL;
	reason = reason ?: te_unknown_readdress(skb, key);
	if (reason)
		return te_drop(reason);

	te_unknown_remember(ctx->te->bridge, skb);
	te_unknown_flood_to_hosts(ctx);
	te_unknown_add_switches(ctx, ctx->in, sequence);
	return TE_FLOOD;
}
