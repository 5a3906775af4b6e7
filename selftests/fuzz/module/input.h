/* SPDX-License-Identifier: GPL-2.0 */
/* An input, as an IP packet with the buffer that it comes in and the router that it comes to.
 * seeds.py writes the same layout.
 */
#ifndef _TE_FUZZ_INPUT_H
#define _TE_FUZZ_INPUT_H

#include <linux/skbuff.h>

#define INPUT_OPS 4

struct input_settings {
	u8 cloned:1;
	u8 partial:1;			/* a checksum is left to the device, from @csum_start */
	u8 gso:1;
	u8 wrong_type:1;		/* the EtherType is the other version's */
	u8 raw_sums:1;			/* else they are put right */
	u8 mended:2;			/* how many IP headers have their lengths put right */
	u8 huge:1;			/* @padding counts down from the longest packet */

	u8 from_core:1;
	u8 to_core:1;
	u8 hash_l3:1;
	u8 no_way_back:1;		/* for errors */
	u8 route_is_local:1;		/* these two count if the last operation allows it */
	u8 label_is_local:1;
	u8 to_group:1;			/* the frame's destination */
	u8 short_of_memory:1;		/* allocation @failure fails */

	u8 headroom;
	u8 linear;
	u8 padding;
	u8 csum_start;
	u8 gso_type;
	u8 failure:3;
	u8 mirrored:1;			/* the route is a mirrored one */
	u8 screened:1;			/* the port's settings send every packet to TE_SCREEN */
	u8 kernel_forwards:1;
	u8 source_routes:1;		/* the port accepts them */
	u8 unused:1;
	u8 mtu;
	u8 route_ops[INPUT_OPS];	/* enum teplane_op, up to the first that is none */
	u8 label_ops[INPUT_OPS];
};

struct input {
	struct input_settings is;
	unsigned int len;
	u8 *packet;			/* good until the next input is read */
};

bool input_read(struct input *input, const u8 *data, size_t size);
/* The buffer as the input describes it. If @plain, it is linear, roomy and not cloned. */
struct sk_buff *input_skb(const struct input *input, bool plain);

#endif
