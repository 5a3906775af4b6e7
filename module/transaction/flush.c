// SPDX-License-Identifier: GPL-2.0
#include "device.h"
#include "flush.h"
#include "group.h"
#include "label.h"
#include "label/table.h"
#include "port.h"
#include "route.h"

static int te_sweep_ports(struct te_txn *txn, struct te_device *te)
{
	struct te_port *port;
	unsigned long ifindex;
	int err;

	te_for_each_port(te, ifindex, port) {
		err = port->change ? 0 : te_txn_del_port(txn, port);
		if (err)
			return err;
	}
	return 0;
}

static int te_sweep_groups(struct te_txn *txn, struct te_device *te, u8 owner)
{
	struct te_group *group;
	unsigned long id;
	int err;

	xa_for_each(&te->groups, id, group) {
		bool goes = group->owner == owner && group->named_by != txn->id;

		err = (goes ? te_txn_del_group(txn, te, group) : 0) ?: te_txn_pause(txn);
		if (err)
			return err;
	}
	return 0;
}

/* The walk ends with the last route that goes, so a batch that names them all needs none. */
static int te_sweep_routes(struct te_txn *txn, struct te_device *te, const struct te_flush *flush)
{
	unsigned int left = te->routes->owned[flush->owner] - flush->spared;
	struct te_route_cursor cursor = {};
	struct te_route *route;
	int err = 0;

	while (!err && left && (route = te_routes_next(te->routes, &cursor))) {
		if (route->owner == flush->owner && route->named_by != txn->id) {
			err = te_txn_del_route(txn, te, &cursor.match, route);
			left--;
		}
		err = err ?: te_txn_pause(txn);
	}
	return err;
}

static int te_sweep_labels(struct te_txn *txn, struct te_device *te, u8 owner)
{
	struct te_target target;
	unsigned long label = 0;
	int err;

	te_labels_for_each_from(target, te->labels, label) {
		bool goes = target.owner == owner &&
			    !te_labels_is_named(te->labels, label, txn->id);

		err = (goes ? te_txn_del_label(txn, te, label) : 0) ?: te_txn_pause(txn);
		if (err)
			return err;
	}
	return 0;
}

static int te_flush_run(struct te_txn *txn, struct te_change *change)
{
	const struct te_flush *flush = &change->flush;

	switch (flush->object) {
	case TE_OBJECT_PORT:
		return te_sweep_ports(txn, change->te) ?: TE_PHASE_DONE;
	case TE_OBJECT_GROUP:
		return te_sweep_groups(txn, change->te, flush->owner) ?: TE_PHASE_DONE;
	case TE_OBJECT_ROUTE:
		return te_sweep_routes(txn, change->te, flush) ?: TE_PHASE_DONE;
	default:
		return te_sweep_labels(txn, change->te, flush->owner) ?: TE_PHASE_DONE;
	}
}

static const struct te_change_ops te_flush_ops = {
	.object	= TE_OBJECT_FLUSH,
	.run	= te_flush_run,
};

int te_txn_flush(struct te_txn *txn, struct te_device *te, enum te_object object, u8 owner)
{
	struct te_change *device, *change;

	if (te_txn_find_flush(te, object, owner))
		return 0;
	device = te_txn_note_device(txn, te);
	change = device ? te_txn_add(txn, &te_flush_ops, te, TE_KEEP) : NULL;
	if (!change)
		return -ENOMEM;
	change->flush = (struct te_flush){
		.object = object, .owner = owner, .next = device->device.flushes,
	};
	device->device.flushes = change;
	te_txn_queue(txn, change, TE_PHASE_SWEEP);
	return 0;
}
