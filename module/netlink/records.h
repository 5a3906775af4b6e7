/* SPDX-License-Identifier: GPL-2.0 */
/* A sequence of netlink attributes that is too long for one message. */
#ifndef _TE_NETLINK_RECORDS_H
#define _TE_NETLINK_RECORDS_H

#include <net/netlink.h>

struct te_chunk {
	struct list_head node;
	unsigned long tags;		/* for its user */
	int len, size;
	u8 data[] __aligned(8);
};

struct te_chunk *te_chunk_alloc(int size);
void te_chunks_free(struct list_head *chunks);
int te_chunks_append(struct list_head *chunks, const struct nlattr *record);
const struct nlattr *te_chunks_locate(const struct list_head *chunks, const void *inside,
				      u32 *index);

#define te_chunk_for_each(record, chunk, left) \
	nla_for_each_attr(record, (const struct nlattr *)(chunk)->data, (chunk)->len, left)

#endif
