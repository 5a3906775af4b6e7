/* SPDX-License-Identifier: GPL-2.0 */
/* What the router made of a packet. */
#ifndef _TE_FUZZ_OUTCOME_H
#define _TE_FUZZ_OUTCOME_H

#include "input.h"
#include "lib/counters.h"

/* All but the counters are digests. */
extern struct outcome {
	struct te_stats stats;
	u64 hashes;
	u64 sent;
	u64 errors;
	u64 passed;			/* to the stack */
} outcome;

void outcome_note_hash(u32 hash);

/* Consumes the buffer. */
typedef void outcome_stage_t(struct sk_buff *skb);

outcome_stage_t outcome_receive;

/* Gives @stage the packet in a plain buffer, and then in the input's. The outcomes must agree. */
void outcome_compare(const struct input *input, outcome_stage_t *stage);

#endif
