/* SPDX-License-Identifier: GPL-2.0 */
/* A flush deletes a device's objects of one kind and owner, except those that the transaction has a
 * request for. It is staged right after the devices, so that no request uses what it deletes.
 */
#ifndef _TE_TRANSACTION_FLUSH_H
#define _TE_TRANSACTION_FLUSH_H

#include "transaction.h"

int te_txn_flush(struct te_txn *txn, struct te_device *te, enum te_object object, u8 owner);

#endif
