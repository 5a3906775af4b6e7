/* SPDX-License-Identifier: GPL-2.0 */
/* Per-CPU counters. Writers run with bottom halves off. */
#ifndef _TE_COUNTERS_H
#define _TE_COUNTERS_H

#include <linux/if_ether.h>
#include <linux/skbuff.h>
#include <linux/u64_stats_sync.h>
#include <teplane.h>

#include "memory.h"

struct te_amount {
	u64 packets;
	u64 bytes;
};

struct te_traffic {
	u64_stats_t packets;
	u64_stats_t bytes;
	struct u64_stats_sync syncp;
};

/* What a device counts. Its drop reasons come first, by their own numbers. */
enum te_tally {
	TE_TALLY_ICMP_SENT = __TEPLANE_DROP_COUNT,
	TE_TALLY_ICMP_LIMITED,
	TE_TALLY_REQUESTS,
	TE_TALLY_REPLIES,
	TE_TALLY_UNANSWERED,
	TE_TALLY_LOOPS,
	TE_TALLY_COUNT
};

struct te_tallies {
	u64_stats_t count[TE_TALLY_COUNT];
	struct u64_stats_sync syncp;
};

struct te_traffic __percpu *te_traffic_alloc_array(unsigned int count);
void te_traffic_clear(struct te_traffic __percpu *traffic);
struct te_amount te_traffic_sum(const struct te_traffic __percpu *traffic);
unsigned long __percpu *te_counters_alloc(unsigned int count);
unsigned long te_counter_sum(const unsigned long __percpu *counter);
struct te_tallies __percpu *te_tallies_alloc(void);
u64 te_tallies_sum(const struct te_tallies __percpu *tallies, unsigned int which);

static inline struct te_traffic __percpu *te_traffic_alloc(void)
{
	return te_traffic_alloc_array(1);
}

/* @skb starts at its network header. */
static __always_inline struct te_amount te_amount_of(const struct sk_buff *skb)
{
	return (struct te_amount){
		.packets = skb_is_gso(skb) ? skb_shinfo(skb)->gso_segs ?: 1 : 1,
		.bytes = skb->len + ETH_HLEN,
	};
}

/* For a buffer that is known not to be a super-packet. */
static __always_inline struct te_amount te_amount_of_one(const struct sk_buff *skb)
{
	return (struct te_amount){ .packets = 1, .bytes = skb->len + ETH_HLEN };
}

static __always_inline void te_traffic_add(struct te_traffic __percpu *traffic,
					   struct te_amount amount)
{
	struct te_traffic *mine = this_cpu_ptr(traffic);

	u64_stats_update_begin(&mine->syncp);
	u64_stats_add(&mine->packets, amount.packets);
	u64_stats_add(&mine->bytes, amount.bytes);
	u64_stats_update_end(&mine->syncp);
}

static inline void te_tallies_add(struct te_tallies __percpu *tallies, unsigned int which, u64 n)
{
	struct te_tallies *mine = this_cpu_ptr(tallies);

	u64_stats_update_begin(&mine->syncp);
	u64_stats_add(&mine->count[which], n);
	u64_stats_update_end(&mine->syncp);
}

#endif
