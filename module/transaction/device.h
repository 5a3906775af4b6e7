/* SPDX-License-Identifier: GPL-2.0 */
/* Devices in a transaction. Their requests are staged before all others. */
#ifndef _TE_TRANSACTION_DEVICE_H
#define _TE_TRANSACTION_DEVICE_H

#include "transaction.h"

struct te_change *te_txn_note_device(struct te_txn *txn, struct te_device *te);
struct te_change *te_txn_name_device(struct te_txn *txn, struct te_device *te);
struct te_change *te_txn_add_device(struct te_txn *txn, const char *name);
void te_txn_set_device(struct te_txn *txn, struct te_change *change,
		       const struct te_settings *settings);
int te_txn_del_device(struct te_txn *txn, struct te_device *te);
int te_txn_flush_devices(struct te_txn *txn);
int te_txn_set_alias(struct te_txn *txn, u32 alias, struct te_device *te);
u32 te_txn_ifindex(struct te_txn *txn, u32 number);
struct te_flush *te_txn_find_flush(const struct te_device *te, enum te_object object, u16 owner);

static inline bool te_txn_device_leaves(const struct te_device *te)
{
	return te->change && te->change->verb == TE_DEL;
}

#endif
