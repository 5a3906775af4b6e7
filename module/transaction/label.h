/* SPDX-License-Identifier: GPL-2.0 */
/* Labels in a transaction. */
#ifndef _TE_TRANSACTION_LABEL_H
#define _TE_TRANSACTION_LABEL_H

#include "transaction.h"

int te_txn_name_label(struct te_txn *txn, struct te_device *te, u32 label, struct te_target *old);
int te_txn_set_label(struct te_txn *txn, struct te_device *te, u32 label, struct te_target target);
int te_txn_del_label(struct te_txn *txn, struct te_device *te, u32 label);

#endif
