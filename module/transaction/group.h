/* SPDX-License-Identifier: GPL-2.0 */
/* Groups in a transaction. Those that nest no other are staged first, and entries after all. */
#ifndef _TE_TRANSACTION_GROUP_H
#define _TE_TRANSACTION_GROUP_H

#include "transaction.h"

struct te_group *te_txn_name_group(struct te_txn *txn, struct te_device *te, u32 id);
struct te_group *te_txn_use_group(struct te_txn *txn, struct te_device *te, u32 id);
int te_txn_set_group(struct te_txn *txn, struct te_device *te, u32 id, u8 owner,
		     struct te_hopset *set);
int te_txn_del_group(struct te_txn *txn, struct te_device *te, struct te_group *group);
bool te_txn_hop_has_rate(const struct te_hop *hop);
struct te_group *te_txn_stands_in_for(struct te_hopref ref);

#endif
