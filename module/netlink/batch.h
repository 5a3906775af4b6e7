/* SPDX-License-Identifier: GPL-2.0 */
/* A batch belongs to a socket. Its requests are only stored until it is committed, so an open batch
 * holds no lock, and one whose socket is closed has changed nothing.
 */
#ifndef _TE_NETLINK_BATCH_H
#define _TE_NETLINK_BATCH_H

#include <net/genetlink.h>

int te_nl_batch_begin(struct sk_buff *skb, struct genl_info *info);
int te_nl_batch_append(struct sk_buff *skb, struct genl_info *info);
int te_nl_batch_commit(struct sk_buff *skb, struct genl_info *info);
int te_nl_batch_dump_start(struct netlink_callback *cb);
int te_nl_batch_dump(struct sk_buff *skb, struct netlink_callback *cb);
int te_nl_batch_dump_done(struct netlink_callback *cb);

int te_nl_batches_register(void);
void te_nl_batches_unregister(void);

#endif
