/* SPDX-License-Identifier: GPL-2.0 */
/* The context of a packet on the packet path.
 *
 * The path is a loop of stages, in datapath/loop.c. A stage reads and updates the context, and
 * returns the next stage or a verdict. It never frees or sends the context's buffer: te_finish()
 * does that, by the verdict. Stages run under RCU, with bottom halves off.
 */
#ifndef _TE_PORT_CONTEXT_H
#define _TE_PORT_CONTEXT_H

#include "port.h"
#include "wire/hash.h"

struct te_hop;
struct te_hopset;
struct te_route;

enum te_next {
	/* The stages that most packets pass, in that order. They are inline, and never give the
	 * context's address to another function, so that the compiler can keep it in registers.
	 */
	TE_BRIDGE,		/* looks a frame's stations up */
	TE_CLASSIFY,		/* chooses between the next two, or leaves it to the kernel */
	TE_LABEL,		/* looks its label up, and checks and counts it */
	TE_ROUTE,		/* looks its destination up */
	TE_ADMIT,		/* checks and counts a unicast packet that @route has matched */
	TE_SELECT,		/* picks one of the next hops of @set */
	TE_ACTIONS,		/* does the next hop's label operations */
	TE_OUTPUT,		/* checks and rewrites it for the next hop's gateway */
	TE_INLINE_STAGES,

	TE_BRIDGE_OTHER = TE_INLINE_STAGES,	/* multicast, control, own and held frames */
	TE_BRIDGE_MISS,		/* the frame's destination has no usable port */
	TE_UNKNOWN_UNICAST,	/* prepares to flood a frame whose repair had no answer */
	TE_FLOOD,		/* copies a frame to the ports that @flood names */
	TE_CLASSIFY_CORE,	/* classifies unusual IPv6 on a core port */
	TE_LABEL_OTHER,		/* its headers are unusual, or its label does not forward */
	TE_ROUTE_SEARCH,	/* looks it up by more than its destination */
	TE_FOLLOW,		/* path.hop is a group or is dead, or leads to another lookup */
	TE_REPLICATE,		/* copies it to all the next hops of @set */
	TE_TUNNEL,		/* does the operation @next_op, which is a gpt push or a decap */
	TE_ONWARD_ERROR,	/* it is an ICMP error that has reached the end of its path */
	TE_RECIRCULATE,		/* prepares to look up what the operations have uncovered */
	TE_OVERSIZE,		/* it is longer than the MTU */
	TE_RESOLVE,		/* finds the gateway's Ethernet address, if that is not cached */
	TE_DONE,

	TE_SEND = TE_DONE,	/* transmit it by @out; its Ethernet header is written */
	TE_DELIVER,		/* the frame is for the device's own interface */
	TE_HOLD,		/* see te_hold() */
	TE_FRAGMENT,		/* fragment it, and resolve the gateway for each fragment */
	TE_CONSUME,		/* it has served its purpose */
	/* These three have a number added. See te_segment_for(), te_pass() and te_drop(). */
	TE_SEGMENT,
	TE_PASS = TE_SEGMENT + TE_DONE,
	TE_DROP = TE_PASS + __TEPLANE_CAUSE_COUNT,
};

/* The deepest stack takes four lookups, and then there is a route's. */
#define TE_MAX_LOOKUPS 8

/* The next hop that a packet has been given. */
struct te_path {
	struct te_gateway *gateway;		/* NULL if @hop leads to another lookup */
	const struct te_fwd_hop *hop;
	const struct te_fwd_hop *outer;		/* that led to a nested group, or NULL */
};

/* Where a frame is flooded. It always goes to the host ports. */
struct te_flood {
	const struct te_port *except_host;
	const struct te_port *except_switch;
	bool to_switches;
	bool marked;			/* switches get it addressed to a Path Request's tree */
	u8 reason;			/* if not 0, it counts as dropped all the same */
	u32 sequence;			/* of that Path Request */
};

struct te_ctx {
	struct te_packet pkt;
	struct te_device *te;
	struct te_port *in;		/* te->self for the router's own packets */
	const struct te_recorder *recorder;	/* of a trace, or NULL */
	struct te_traffic __percpu *count_late;	/* counts it once it is sent; or NULL */

	bool transit;		/* it came in by a port; else it is the router's own */
	bool copy;		/* the buffer is not one that a receive handler waits for */
	bool admitted;		/* its headers have been checked, and it has been counted */
	bool edited;		/* it has had a label operation */
	bool hashed;		/* skb->hash has been set from its innermost flow */
	bool onward;		/* an ICMP error with no route may go to path.gateway */
	u8 salt;		/* for the flow hash: how many choices have used that */
	u8 next_op;		/* of path.hop's operations */

	bool silent;		/* a drop draws no ICMP error */
	bool expired;		/* another of its copies is dropped for its hop limit */
	bool tentative;		/* the caller takes it back if our routes cannot carry it */
	u8 lookups;		/* how often it has been looked up again */
	u16 depth;		/* how many replicating groups it has been through */
	u16 siblings;		/* the segments of the GSO packet that it was part of */

	/* A stage sets these before it names a stage or a verdict that reads them. */
	const struct te_route *route;
	const struct te_fwd_set *set;
	const struct te_port *out;
	u32 hash;		/* that picked path.hop, for TE_FOLLOW */
	union {
		struct te_path path;
		struct te_flood flood;
		int verdict;		/* of a tentative packet that is handed back */
	};
};

/* A trace hears of each step in place of the counters. Nothing of its packet is sent or held. */
struct te_recorder {
	void (*route)(const struct te_ctx *ctx, const struct te_route *route,
		      const struct te_route_key *key);
	void (*label)(const struct te_ctx *ctx, u32 label);
	/* @hop is NULL if all the next hops of @set are dead. */
	void (*choice)(const struct te_ctx *ctx, const struct te_hopset *set,
		       const struct te_hop *hop);
	/* @verdict is TE_SEND, TE_FRAGMENT, a pass or a drop. */
	void (*end)(const struct te_ctx *ctx, int verdict);
};

/* What is too rarely needed to be in the context. It is copied with the buffer. */
struct te_skb_cb {
	union {
		u32 icmp_info;		/* the MTU or pointer that goes with a verdict */
		struct ethhdr eth;	/* from TE_SELECT to TE_RECIRCULATE */
		struct te_wait wait;	/* from TE_HOLD on */
	};
};

static inline struct te_skb_cb *te_skb_cb(const struct sk_buff *skb)
{
	return (struct te_skb_cb *)skb->cb;
}

/* Field by field, since a memset() would force the context into memory. */
static __always_inline void te_ctx_init(struct te_ctx *ctx, struct te_port *in, struct sk_buff *skb,
					bool transit)
{
	te_packet_init(&ctx->pkt, skb);
	ctx->te = in->te;
	ctx->in = in;
	ctx->recorder = NULL;
	ctx->count_late = NULL;
	ctx->transit = transit;
	ctx->copy = false;
	ctx->admitted = false;
	ctx->edited = false;
	ctx->hashed = false;
	ctx->onward = false;
	ctx->salt = 0;
	ctx->next_op = 0;
	ctx->silent = false;
	ctx->expired = false;
	ctx->tentative = false;
	ctx->lookups = 0;
	ctx->depth = 0;
	ctx->siblings = 0;
}

/* @skb is a copy of the context's buffer. With NULL in its place, the verdict has to be a drop, and
 * counts a copy that could not be made.
 */
static inline void te_ctx_init_copy(struct te_ctx *copy, const struct te_ctx *ctx,
				    struct sk_buff *skb)
{
	*copy = *ctx;
	copy->pkt.skb = skb;
	copy->copy = true;
	copy->tentative = false;
}

static inline struct sk_buff *te_ctx_clone_skb(const struct te_ctx *ctx)
{
	return skb_clone(ctx->pkt.skb, GFP_ATOMIC | __GFP_NOWARN);
}

/* Segment the GSO packet, and take each segment to @stage. */
static inline int te_segment_for(enum te_next stage)
{
	return TE_SEGMENT + stage;
}

/* The packet is the kernel's. */
static inline int te_pass(enum teplane_cause cause)
{
	return TE_PASS + cause;
}

/* The cast shows the compiler that the result is not a stage. */
static inline int te_drop(enum teplane_drop reason)
{
	return TE_DROP + (u8)reason;
}

static inline int te_drop_silently(struct te_ctx *ctx, enum teplane_drop reason)
{
	ctx->silent = true;
	return te_drop(reason);
}

/* Add the packet to the queue that is open in @hold under @key. If that is closed by then, the
 * wait is over, and the packet goes to @retry.
 */
static inline int te_hold(struct te_ctx *ctx, struct te_hold *hold, u64 key, enum te_next retry)
{
	te_skb_cb(ctx->pkt.skb)->wait = (struct te_wait){ hold, key, retry, ctx->pkt.labelled };
	return TE_HOLD;
}

/* Writes the Ethernet header. @mac comes from te_mac_word(). */
static inline int te_send_to(struct te_ctx *ctx, const struct te_port *port, u64 mac)
{
	ctx->out = port;
	te_eth_write(ctx->pkt.skb, mac, port->dev->dev_addr);
	return TE_SEND;
}

static inline void te_ctx_count(const struct te_ctx *ctx, struct te_traffic __percpu *traffic)
{
	if (likely(!ctx->recorder))
		te_traffic_add(traffic, ctx->pkt.count, ctx->pkt.skb->len + ETH_HLEN);
}

/* Each @salt gives a hash that is independent of the others. */
static inline u32 te_ctx_seed(const struct te_ctx *ctx, u32 salt)
{
	return READ_ONCE(ctx->te->hash_seed) + salt * GOLDEN_RATIO_32;
}

/* Gives process context the state in which stages run. */
static inline void te_packet_path_enter(void)
{
	rcu_read_lock();
	local_bh_disable();
}

static inline void te_packet_path_exit(void)
{
	local_bh_enable();
	rcu_read_unlock();
}

static inline rx_handler_result_t te_resume(struct te_ctx *ctx, int next)
{
	return ctx->te->ops->run(ctx, next);
}

u32 te_ctx_hash(const struct te_ctx *ctx, enum teplane_hash fields);
void te_resume_clone(const struct te_ctx *ctx, int next);
bool te_ctx_init_held(struct te_ctx *ctx, struct te_device *te, struct te_hold_queue *queue);
void te_drop_held(struct te_device *te, struct te_hold_queue *queue, enum teplane_drop reason);

#endif
