/* SPDX-License-Identifier: GPL-2.0 */
/* The loads of a set's next hops, for an algorithm that picks by them.
 *
 * They come from the counters that every next hop and port has anyway. There is no timer: the
 * first packet or listing after an interval takes the sample, so an idle set does nothing.
 */
#ifndef _TE_NEXTHOP_LOAD_H
#define _TE_NEXTHOP_LOAD_H

#include <linux/jiffies.h>

#include "algo.h"
#include "estimator.h"

/* @rate is in bit/s. @load and @share are in parts of TEPLANE_WHOLE. */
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
void te_load_reset_counter(const struct te_hop *hop);
void te_load_refresh(const struct te_hopset *set);

/* RCU, with bottom halves off. te_load_follow() needs the load's lock too. */
void te_load_sample(const struct te_hopset *set);
void te_load_follow(const struct te_hopset *set);

static inline void te_load_poll(const struct te_hopset *set)
{
	if (unlikely(jiffies - READ_ONCE(set->load->sampled) >= set->load->period))
		te_load_sample(set);
}

/* A next hop's counter includes the headers of a GSO packet only once, so a full link would read
 * 96%. This counts the headers of the other segments. Returns @index.
 */
static inline unsigned int te_load_count(const struct te_hopset *set, unsigned int index,
					 struct te_wire_size size)
{
	if (unlikely(size.gso_headers))
		__this_cpu_add(set->load->headers[index], size.gso_headers);
	return index;
}

#endif
