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
struct te_match;
struct te_target;

enum te_next {
	/* The stages that most packets pass, in that order. They are inline, and never give the
	 * context's address to another function, so that the compiler can keep it in registers.
	 */
	TE_BRIDGE,		/* looks a frame's stations up */
	TE_CLASSIFY,		/* chooses between the next two, or leaves it to the kernel */
	TE_LABEL,		/* looks its label up, and checks and counts it */
	TE_ROUTE,		/* looks its destination up */
	TE_ADMIT,		/* checks and counts a unicast packet whose route has @set */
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
	TE_SCREEN,		/* the kernel's settings may refuse it, or keep it for the router */
	TE_FIREWALL,		/* there may be a firewall, whose prerouting comes first */
	TE_FILTER,		/* takes it through the firewall's forward and postrouting hooks */
	TE_FOLLOW,		/* path.hop is a group or is dead, or leads to another lookup */
	TE_REPLICATE,		/* copies it to all the next hops of @set */
	TE_TUNNEL,		/* does the operation @next_op, which is a gpt push or a decap */
	TE_ONWARD_ERROR,	/* it is an ICMP error that has reached the end of its path */
	TE_RECIRCULATE,		/* prepares to look up what the operations have uncovered */
	TE_OVERSIZE,		/* it is longer than the MTU */
	TE_RESOLVE,		/* finds the gateway's Ethernet address, if that is not cached */
	TE_DONE,

	TE_SEND = TE_DONE,	/* transmit it by @out; its Ethernet header is written */
	TE_SEND_BARE,		/* the same, by a port that has no link header */
	TE_DELIVER,		/* the frame is for the device's own interface */
	TE_HOLD,		/* see te_hold() */
	TE_FRAGMENT,		/* fragment it, and resolve the gateway for each fragment */
	TE_REFRAGMENT,		/* a firewall has reassembled it; its parts go to TE_ACTIONS */
	TE_CONSUME,		/* it has served its purpose */
	/* These three have a number added. See te_segment_for(), te_pass() and te_drop(). */
	TE_SEGMENT,
	TE_PASS = TE_SEGMENT + TE_DONE,
	TE_DROP = TE_PASS + __TEPLANE_CAUSE_COUNT,
};

/* The deepest stack takes four lookups, and then there is a route's. */
#define TE_MAX_LOOKUPS 8

/* How far a packet is on its way through netfilter. */
enum te_filter {
	TE_FILTER_UNKNOWN,	/* TE_ROUTE has yet to look for a firewall */
	TE_FILTER_NONE,		/* it does not pass one */
	TE_FILTER_IF_MIRRORED,	/* there is one, which it passes if its route is a mirrored one */
	TE_FILTER_AHEAD,	/* it is being left to IP, for prerouting */
	TE_FILTER_PREROUTED,
	TE_FILTER_FORWARDED,
	TE_FILTER_POSTROUTED,
	TE_FILTER_DONE,		/* it has passed them all, and its hop limit has been lowered */
};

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
	u8 salt;		/* for the flow hash: how many choices have used that */
	u8 next_op;		/* of path.hop's operations */
	u8 filter;		/* enum te_filter */

	/* The first turn reads none of these eight bytes, and one store clears them. */
	bool onward;		/* an ICMP error with no route may go to path.gateway */
	bool silent;		/* a drop draws no ICMP error */
	bool expired;		/* another of its copies is dropped for its hop limit */
	bool tentative;		/* the caller takes it back if our routes cannot carry it */
	u8 lookups;		/* how often it has been looked up again */
	u8 depth;		/* how many replicating groups it has been through */
	u16 siblings;		/* the segments of the GSO packet that it was part of */

	bool screened;		/* it has passed TE_SCREEN */
	bool mirrored;		/* its route is a mirrored one */

	/* A stage sets these before it names a stage or a verdict that reads them. */
	bool skips_output;	/* an ICMP error of ours must not pass the output hook */
	u32 hash;		/* that picked path.hop, for TE_FOLLOW */
	const struct te_fwd_set *set;
	const struct te_port *out;
	union {
		struct te_path path;
		struct te_flood flood;
		int verdict;		/* of a tentative packet that is handed back */
	};
};

/* A trace hears of each step in place of the counters. Nothing of its packet is sent or held. */
struct te_recorder {
	void (*route)(const struct te_ctx *ctx, const struct te_match *match,
		      const struct te_target *target);
	void (*label)(const struct te_ctx *ctx, u32 label);
	/* @hop is NULL if all the next hops of @set are dead. */
	void (*choice)(const struct te_ctx *ctx, const struct te_hopset *set,
		       const struct te_hop *hop);
	/* @verdict is TE_SEND, TE_SEND_BARE, TE_FRAGMENT, a pass or a drop. */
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

/* What our prerouting hook has to know about a packet that has left a label-switched path. */
enum te_note {
	TE_NOTE_NONE,
	TE_NOTE_ADMITTED = ETH_P_802_EX1,	/* it has been counted, and needs no screening */
	TE_NOTE_KERNEL,				/* its label has left it to the kernel */
};

/* The control block does not last until prerouting. This field does, and only tunnels use it. */
static inline void te_skb_set_note(struct sk_buff *skb, enum te_note note)
{
	if (!skb->encapsulation)
		skb->inner_protocol = htons(note);
}

static inline enum te_note te_skb_take_note(struct sk_buff *skb)
{
	u16 note = ntohs(skb->inner_protocol);

	if (likely(note != TE_NOTE_ADMITTED && note != TE_NOTE_KERNEL) || skb->encapsulation)
		return TE_NOTE_NONE;
	skb->inner_protocol = 0;
	return note;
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
	ctx->filter = transit ? TE_FILTER_UNKNOWN : TE_FILTER_NONE;
	ctx->screened = false;
	ctx->mirrored = false;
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

/* True if the packet's hop limit has yet to be checked and lowered. */
static inline bool te_ctx_takes_hop(const struct te_ctx *ctx)
{
	return ctx->transit && ctx->filter != TE_FILTER_DONE;
}

/* The stage for a packet that has been given its next hop. */
static inline int te_ctx_after_choice(const struct te_ctx *ctx)
{
	return unlikely(ctx->filter == TE_FILTER_PREROUTED) ? TE_FILTER : TE_ACTIONS;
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
