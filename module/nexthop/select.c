// SPDX-License-Identifier: GPL-2.0
/* The uncommon cases of a choice: another algorithm, a nested group, a dead next hop, a trace. */
#include <linux/jhash.h>
#include <linux/random.h>
#include <linux/udp.h>

#include "algo.h"
#include "select.h"

/* Linux puts a timestamp option of this length in nearly every TCP header. */
#define TE_TCP_OPTIONS_LEN 12

/* For a next hop that is not a group. */
static enum te_rank te_leaf_rank(const struct te_hop *hop)
{
	const struct te_gateway *gateway = READ_ONCE(hop->gateway);

	if (hop->local)
		return TE_RANK_PRIMARY;
	if (!gateway || !te_port_usable(gateway->port))
		return TE_RANK_DOWN;
	return te_gateway_usable(gateway) ? TE_RANK_PRIMARY : TE_RANK_UNRESOLVED;
}

enum te_rank te_hop_rank(const struct te_hop *hop)
{
	const struct te_group *group = READ_ONCE(hop->group);
	enum te_rank rank = te_leaf_rank(hop);

	if (group) {
		const struct te_hopset *set = te_group_hopset(group);
		const struct te_hop *inner;

		te_hopset_for_each(inner, set) {
			rank = max(rank, te_leaf_rank(inner));
			if (rank == TE_RANK_PRIMARY)
				break;
		}
	}
	return rank == TE_RANK_PRIMARY && hop->backup ? TE_RANK_BACKUP : rank;
}

/* Picks by weight among the next hops of the best rank, without the algorithm's choices. */
static const struct te_hop *te_hopset_pick_best(const struct te_hopset *set, u32 hash)
{
	const struct te_hop *hop, *picked = NULL;
	enum te_rank best = TE_RANK_UNRESOLVED;
	u32 weights = 0;

	if (set->algo->per_packet)
		hash = get_random_u32();
	te_hopset_for_each(hop, set) {
		enum te_rank rank = te_hop_rank(hop);

		if (rank < best)
			continue;
		weights = (rank == best ? weights : 0) + hop->weight;
		best = rank;
		/* Reservoir sampling needs one pass, so ranks that change meanwhile do no harm. */
		if (reciprocal_scale(jhash_2words(hash, hop->identity, 0), weights) < hop->weight)
			picked = hop;
	}
	return picked;
}

/* The next hop at @index if that is alive, and else the best other one, or NULL. */
static const struct te_hop *te_hopset_live_hop(struct te_device *te, const struct te_hopset *set,
					       unsigned int index, u32 hash)
{
	const struct te_hop *picked = &set->hops[index];

	if (te_hop_rank(picked) >= TE_RANK_BACKUP)
		return picked;
	/* A dead next hop that is still active has only just died. Have the set rebuilt. */
	if (READ_ONCE(picked->active))
		te_request_housekeeping(te);
	return te_hopset_pick_best(set, hash);
}

/* The bytes of the headers that segmentation would add to a GSO packet. */
static unsigned int te_gso_headers(const struct sk_buff *skb)
{
	unsigned int headers = skb_is_gso_tcp(skb) ? sizeof(struct tcphdr) + TE_TCP_OPTIONS_LEN :
						     sizeof(struct udphdr);

	return (te_skb_count(skb) - 1) * (ETH_HLEN + te_header_len(te_skb_is_ipv6(skb)) + headers);
}

/* Asks the set's algorithm for an index. With @peek, that changes none of its state. */
unsigned int te_hopset_pick(const struct te_hopset *set, u32 hash, const struct sk_buff *skb,
			    bool peek)
{
	const struct te_algo *algo = set->algo;
	struct te_wire_size size;
	unsigned int headers;

	if (set->algo_id == TEPLANE_ALGO_HASH_THRESHOLD)
		return te_threshold_of(set, hash);
	headers = unlikely(skb_is_gso(skb)) ? te_gso_headers(skb) : 0;
	size = (struct te_wire_size){ skb->len + ETH_HLEN + headers, headers };
	return (unlikely(peek) && algo->peek ? algo->peek : algo->pick)(set, hash, size);
}

static const struct te_hop *te_select_nested(const struct te_ctx *ctx, const struct te_group *group,
					     const struct te_hopset *set)
{
	u32 hash = set->fwd->needs_hash ? te_ctx_hash(ctx, set->hash) : 0;
	unsigned int index = 0;

	/* The outer set has picked by the same hash. Mix it, so that the two picks are independent.
	 */
	hash = jhash_1word(hash, group->id);
	if (set->count > 1 || set->load)
		index = te_hopset_pick(set, hash, ctx->pkt.skb, ctx->recorder);
	return te_hopset_live_hop(ctx->te, set, index, hash);
}

/* If @hop is a group, picks one of its next hops, unless it replicates. @hop may be NULL. */
struct te_choice te_choice_follow(const struct te_ctx *ctx, const struct te_hopset *set,
				  const struct te_hop *hop)
{
	const struct te_group *group = hop ? READ_ONCE(hop->group) : NULL;
	struct te_choice choice = { .set = set, .hop = hop, .leaf = hop };

	if (group) {
		choice.nested = te_group_hopset(group);
		choice.leaf = te_hopset_replicates(choice.nested) ?
			      NULL : te_select_nested(ctx, group, choice.nested);
	}
	choice.gateway = choice.leaf ? READ_ONCE(choice.leaf->gateway) : NULL;
	return choice;
}

/* For a next hop that leads to another lookup. @used_hash says whether the flow hash chose it. */
static int te_select_local(struct te_ctx *ctx, bool used_hash)
{
	struct sk_buff *skb = ctx->pkt.skb;

	ctx->salt += used_hash;
	/* Netfilter needs the control block as IP has left it. */
	if (ctx->filter == TE_FILTER_PREROUTED)
		return TE_FILTER;
	if (ctx->transit)
		te_skb_cb(skb)->eth = *eth_hdr(skb);
	return TE_ACTIONS;
}

/* Gives the packet the path of @choice. Returns the next stage, or a verdict. */
int te_choice_take(struct te_ctx *ctx, const struct te_choice *choice)
{
	bool replicates = choice->nested && te_hopset_replicates(choice->nested);

	if (unlikely(ctx->recorder)) {
		ctx->recorder->choice(ctx, choice->set, choice->hop);
		if (choice->nested && !replicates)
			ctx->recorder->choice(ctx, choice->nested, choice->leaf);
	}
	ctx->set = (choice->nested ?: choice->set)->fwd;
	ctx->path = (struct te_path){
		.gateway = choice->gateway,
		.hop = choice->leaf ? te_hop_fwd(choice->leaf) : NULL,
		.outer = choice->nested ? te_hop_fwd(choice->hop) : NULL,
	};

	if (choice->gateway)
		return te_ctx_after_choice(ctx);
	if (replicates)
		return TE_REPLICATE;
	if (choice->leaf && choice->leaf->local)
		return te_select_local(ctx, choice->nested || ctx->set->needs_hash);
	/* The kernel may have another route for the packet, with a higher metric. */
	if (choice->set->mirrored)
		return te_pass(TEPLANE_CAUSE_NO_NEXT_HOP);
	return te_drop(TEPLANE_DROP_NO_NEXT_HOP);
}

/* The stage TE_FOLLOW: for a trace, or if the picked next hop is anything but a usable gateway. */
int te_follow(struct te_ctx *ctx)
{
	const struct te_fwd_hop *picked = ctx->path.hop;
	const struct te_hopset *set = ctx->set->config;
	struct te_choice choice;

	if (picked->local && !ctx->recorder) {
		ctx->path.gateway = NULL;
		return te_select_local(ctx, ctx->set->needs_hash);
	}
	choice = te_choice_follow(ctx, set,
				  te_hopset_live_hop(ctx->te, set, picked->index, ctx->hash));
	return te_choice_take(ctx, &choice);
}
