/* SPDX-License-Identifier: GPL-2.0 */
/* The list of what a batch changes, for TEPLANE_CMD_BATCH_GET. */
#ifndef _TE_NETLINK_CHANGES_H
#define _TE_NETLINK_CHANGES_H

#include "message.h"

int te_nl_list_changes(struct te_txn *txn, struct list_head *chunks);
int te_nl_dump_changes(struct sk_buff *msg, struct netlink_callback *cb, struct list_head *chunks,
		       long *offset);

#endif
