/* SPDX-License-Identifier: GPL-2.0 */
/* Routes in a transaction. */
#ifndef _TE_TRANSACTION_ROUTE_H
#define _TE_TRANSACTION_ROUTE_H

#include "transaction.h"

struct te_route *te_txn_name_route(struct te_txn *txn, struct te_device *te,
				   const struct te_match *match);
int te_txn_set_route(struct te_txn *txn, struct te_device *te, const struct te_match *match,
		     struct te_route *old, struct te_target target);
int te_txn_del_route(struct te_txn *txn, struct te_device *te, const struct te_match *match,
		     struct te_route *old);

#endif
