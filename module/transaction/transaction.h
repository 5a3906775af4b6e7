/* SPDX-License-Identifier: GPL-2.0 */
/* Every request that changes the configuration runs as a transaction, alone or in a batch.
 *
 * Each request is first staged: it is checked, and all that it needs is allocated where no packet
 * finds it. The changes are then checked together, and go through the phases of change.h.
 *
 * A transaction has its namespace's lock throughout, which keeps out other requests and dumps. It
 * has RTNL too, but pauses to let others have that. If one of them is about to take away an
 * interface or change a port, it first settles the transaction: it finishes one that has begun to
 * commit, and undoes any other, which then starts again.
 */
#ifndef _TE_TRANSACTION_TRANSACTION_H
#define _TE_TRANSACTION_TRANSACTION_H

#include "change.h"

/* A request to delete one object needs no more, and so no memory. */
#define TE_TXN_OWN_CHANGES 2

struct te_txn {
	/* The caller sets these. */
	struct net *net;
	struct netlink_ext_ack *extack;
	/* Stages the requests. It is called again if the transaction starts again. */
	int (*stage)(struct te_txn *txn);
	/* Optional. Called after the checks, while both the old objects and the new ones exist. */
	int (*review)(struct te_txn *txn);
	bool batch;
	bool check_only;
	const struct nlattr *where;	/* for the changes that are staged next */

	/* The results. The extack's bad attribute says where a fault is. */
	unsigned int count;		/* of changes, without those that keep */
	int other_owner;		/* of an entry that a request may not touch, or -1 */
	u32 busy_group;			/* that cannot be deleted, or 0 */

	u64 id;
	enum te_phase phase;
	struct list_head changes;	/* in the order of their staging */
	struct list_head queues[TE_PHASE_DONE];
	struct list_head *announced;	/* the last of @changes that has been */
	const struct te_change *seen;	/* that of the last step that packets could see, or NULL */
	enum te_phase seen_in;
	bool variants;			/* a new route has preceded another since the wait */
	struct te_change *devices;
	struct xarray aliases;		/* devices, by alias less TEPLANE_MIN_ALIAS */
	struct xarray new_ports;	/* by ifindex */

	struct list_head paused;	/* in te_paused_txns */
	bool may_pause;
	bool settled;
	bool awaits_mirror;		/* it has changed the settings of a mirror */
	unsigned int steps;		/* since RTNL was taken */
	unsigned long locked_at;

	struct te_txn_page *pages;	/* hold the changes */
	struct te_change *free, *free_end;
	struct te_change own[TE_TXN_OWN_CHANGES];
};

int te_txn_register(void);
void te_txn_unregister(void);
int te_txn_run(struct te_txn *txn);
void te_txn_settle(struct te_device *te);

/* For a reader, which then sees no transaction half done. Takes RTNL too. */
int te_txn_lock(struct net *net);
void te_txn_unlock(struct net *net);
u32 te_txn_generation(const struct net *net);

struct te_change *te_txn_add(struct te_txn *txn, const struct te_change_ops *ops,
			     struct te_device *te, enum te_verb verb);
void te_txn_retract(struct te_change *change);
int te_txn_pause(struct te_txn *txn);

static inline void te_txn_queue(struct te_txn *txn, struct te_change *change, enum te_phase phase)
{
	list_add_tail(&change->queue, &txn->queues[phase]);
}

/* Refuses the request that is being staged or checked, and evaluates to -@err. */
#define te_txn_refuse(txn, err, msg) \
	({ NL_SET_ERR_MSG_ATTR((txn)->extack, (txn)->where, msg); -(err); })

static inline int te_txn_refuse_repeat(struct te_txn *txn)
{
	return te_txn_refuse(txn, EALREADY, "The batch has another request for this object");
}

#endif
