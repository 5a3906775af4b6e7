/* SPDX-License-Identifier: GPL-2.0 */
/* The loads of a set's next hops, for an algorithm that picks by them.
 *
 * They come from the counters that every next hop and port has anyway. There is no timer: the
 * first packet or listing after an interval takes the sample, so an idle set does nothing.
 */
#ifndef _TE_GROUP_LOAD_H
#define _TE_GROUP_LOAD_H

#include <linux/jiffies.h>
#include <linux/spinlock.h>
#include <linux/udp.h>

#include "gauge.h"
#include "packet/packet.h"
#include "tuning.h"

struct te_load {
	struct te_tuning tuning;
	unsigned long __percpu *headers;	/* for each next hop; see te_load_count() */
	unsigned long period;
	unsigned long sampled;			/* in jiffies, as is @period */
	/* Its next hops then leave out each other's traffic, or they would all read the same. */
	bool one_port;

	/* Guards the rest, and the algorithm's state. */
	spinlock_t lock ____cacheline_aligned_in_smp;
	ktime_t sampled_at;
	struct te_gauge gauges[];
};

/* Of TEPLANE_WHOLE, but for the rate. */
struct te_reading {
	u64 rate;
	u32 load;
	u32 share;
	bool reported;
};

/* RTNL. */
int te_load_create(struct te_hopset *set, const struct te_tuning *tuning);
void te_load_start(struct te_hopset *set, const struct te_hopset *old);
void te_load_destroy(const struct te_hopset *set);
struct te_reading te_load_read(const struct te_hop *hop);
int te_load_report(const struct te_hop *path, u32 level, u32 lifetime_ms);
void te_load_refresh(const struct te_hopset *set);

/* RCU, with bottom halves off. The second needs the lock. */
void te_load_sample(const struct te_hopset *set);
void te_load_follow(const struct te_hopset *set);

static inline struct te_gauge *te_hop_gauge(const struct te_hop *hop)
{
	return &hop->set->load->gauges[hop - hop->set->hops];
}

static __always_inline void te_load_poll(const struct te_hopset *set)
{
	if (unlikely(jiffies - READ_ONCE(set->load->sampled) >= set->load->period))
		te_load_sample(set);
}

/* The headers that a super-packet's later segments will have, if they are the usual ones. */
static inline unsigned int te_load_headers(const struct sk_buff *skb)
{
	unsigned int transport = skb_is_gso_tcp(skb) ? sizeof(struct tcphdr) + 12 :
						       sizeof(struct udphdr);

	return (te_amount_of(skb).packets - 1) *
	       (ETH_HLEN + te_header_len(te_skb_is_ipv6(skb)) + transport);
}

static __always_inline unsigned int te_load_bytes(const struct sk_buff *skb)
{
	return skb->len + ETH_HLEN + (unlikely(skb_is_gso(skb)) ? te_load_headers(skb) : 0);
}

/* A next hop counts a super-packet's headers once, by which a full link would read 96%. Returns
 * @index.
 */
static __always_inline unsigned int te_load_count(const struct te_hopset *set, unsigned int index,
						  const struct sk_buff *skb)
{
	if (unlikely(skb_is_gso(skb)))
		__this_cpu_add(set->load->headers[index], te_load_headers(skb));
	return index;
}

#endif
