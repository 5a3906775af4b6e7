/* SPDX-License-Identifier: GPL-2.0 */
/* What a transaction does to one object. */
#ifndef _TE_TRANSACTION_CHANGE_H
#define _TE_TRANSACTION_CHANGE_H

#include "device/settings.h"
#include "route/table.h"

struct te_txn;

/* A change goes through some of these phases, in this order. A phase ends for all changes before
 * the next begins.
 *
 * The order of the commit is such that a lookup finds what the old configuration or the new one
 * gives it, and that nothing is used before it is there or after it has gone.
 */
enum te_phase {
	/* These may fail. */
	TE_PHASE_SWEEP,		/* a flush finds what it deletes */
	TE_PHASE_CHECK,		/* of what depends on other changes */
	TE_PHASE_ATTACH,	/* the steps that the rest of the kernel sees, and may refuse */

	TE_PHASE_JOIN,		/* new ports and groups can be used */
	TE_PHASE_NEW_LABELS,	/* before a port takes the labelled packets that come with them */
	TE_PHASE_OPEN_PORTS,	/* roles and rates that new next hops may need */
	TE_PHASE_EARLY_LABELS,	/* whose packets will not be looked up again */
	TE_PHASE_EARLY_GROUPS,	/* whose packets stop being looked up again */
	TE_PHASE_NEW_ROUTES,	/* those that take precedence first */
	TE_PHASE_ROUTES,
	TE_PHASE_MIRROR,	/* the settings of a device that follows the kernel */
	TE_PHASE_OLD_ROUTES,	/* those that take precedence last */
	TE_PHASE_LABELS,
	TE_PHASE_GROUPS,
	TE_PHASE_SETTINGS,	/* of the other devices */
	TE_PHASE_START_PORTS,	/* they take their last role, and new ones their frames */
	TE_PHASE_OLD_LABELS,	/* after the ports that stop being core ports have */

	/* Packets see no difference from here on, except by a port that is deleted. */
	TE_PHASE_ADOPT,		/* entries and next hops leave the stand-ins of groups */
	TE_PHASE_ANNOUNCE,	/* it has no queue: changes are announced as they were staged */
	TE_PHASE_OLD_OUTER_GROUPS,
	TE_PHASE_OLD_GROUPS,
	TE_PHASE_OLD_PORTS,
	TE_PHASE_CLOSE,
	TE_PHASE_DONE
};

enum te_object {
	TE_OBJECT_DEVICE,
	TE_OBJECT_PORT,
	TE_OBJECT_GROUP,
	TE_OBJECT_ROUTE,
	TE_OBJECT_LABEL,
	TE_OBJECT_FLUSH,
};

enum te_verb {
	TE_KEEP,		/* it changes nothing, and is only a note */
	TE_ADD,
	TE_REPLACE,
	TE_DEL,
};

struct te_change_ops {
	enum te_object object;
	/* Does the work of txn->phase. Returns the change's next phase, which may be the same, or
	 * a negative error.
	 */
	int (*run)(struct te_txn *txn, struct te_change *change);
	/* Optional. Not called for TE_KEEP. */
	void (*announce)(const struct te_change *change);
	/* Optional. Takes back the staging, and any phase before TE_PHASE_JOIN. */
	void (*undo)(struct te_change *change);
};

struct te_port_settings {
	u64 rate;
	u8 role;
	bool host_only;
};

struct te_device_change {
	struct te_settings settings;
	bool named;			/* a request is for the device itself */
	bool seeded;			/* a request has given the seed */
	bool reload;			/* the request is about the mirror's settings */
	int ifindex;
	int new_ports;			/* less those that go */
	struct te_change *flushes;
	struct te_change *next;		/* in txn->devices */
};

struct te_port_change {
	struct te_port *port;
	struct te_port_settings settings;
	bool role_ready;		/* the role has been prepared, and not yet taken */
};

struct te_group_change {
	struct te_group *group;
	/* Of a group that is replaced. It has the new set, and the transaction's entries and next
	 * hops point at it. So they never meet the old set, and the group's old users can keep
	 * that until they have gone.
	 */
	struct te_group *stand_in;
};

struct te_route_change {
	struct te_match match;
	struct te_target target;	/* for TE_DEL, only the owner is set */
	struct te_route *old;
	struct te_route *new;		/* see te_routes_prepare() */
};

struct te_label_change {
	u32 label;
	struct te_target target;
	struct te_target old;
};

struct te_flush {
	enum te_object object;
	u16 owner;
	unsigned int spared;		/* routes that it would delete if they were not named */
	struct te_change *next;		/* of the same device */
};

struct te_change {
	struct list_head order;		/* in txn->changes */
	struct list_head queue;		/* in that of its next phase */
	const struct te_change_ops *ops;
	struct te_device *te;
	const struct nlattr *where;	/* what to blame in its request */
	u8 verb;
	union {
		struct te_device_change device;
		struct te_port_change port;
		struct te_group_change group;
		struct te_route_change route;
		struct te_label_change label;
		struct te_flush flush;
	};
};

#endif
