// SPDX-License-Identifier: GPL-2.0
#include "device.h"
#include "device/netdev.h"
#include "fibsync/queue.h"

/* A deleted device is announced as it is unregistered. */
static void te_device_announce(const struct te_change *change)
{
	if (change->te->tentative) {
		WRITE_ONCE(change->te->tentative, false);
		te_mirror_kick(change->te->mirror);
	}
	if (change->verb != TE_DEL)
		te_announce(change->te, TEPLANE_CMD_DEVICE_NTF);
}

static int te_device_run(struct te_txn *txn, struct te_change *change)
{
	const struct te_device_change *device = &change->device;
	struct te_device *te = change->te;

	switch (txn->phase) {
	case TE_PHASE_ATTACH:
		if (change->verb == TE_KEEP || change->verb == TE_DEL)
			return TE_PHASE_CLOSE;
		if (change->verb == TE_ADD) {
			int err = te_device_publish(te);

			if (err)
				return err;
		}
		return device->settings.follow_kernel ? TE_PHASE_MIRROR : TE_PHASE_SETTINGS;
	case TE_PHASE_MIRROR:
	case TE_PHASE_SETTINGS:
		te_settings_apply(te, &device->settings, device->reload);
		txn->awaits_mirror |= device->reload;
		return TE_PHASE_CLOSE;
	default:
		te->change = NULL;
		return TE_PHASE_DONE;
	}
}

static void te_device_undo(struct te_change *change)
{
	change->te->change = NULL;
}

static const struct te_change_ops te_device_change_ops = {
	.object		= TE_OBJECT_DEVICE,
	.run		= te_device_run,
	.announce	= te_device_announce,
	.undo		= te_device_undo,
};

static void te_txn_link_device(struct te_txn *txn, struct te_change *change, struct te_device *te)
{
	change->te = te;
	te->change = change;
	change->device.ifindex = te->dev->ifindex;
	change->device.next = txn->devices;
	txn->devices = change;
	te_txn_queue(txn, change, TE_PHASE_ATTACH);
}

/* Returns the device's change, which at first keeps it as it is, or NULL if memory is short. */
struct te_change *te_txn_note_device(struct te_txn *txn, struct te_device *te)
{
	struct te_change *change = te->change;

	if (!change) {
		change = te_txn_add(txn, &te_device_change_ops, te, TE_KEEP);
		if (change)
			te_txn_link_device(txn, change, te);
	}
	return change;
}

/* For a request that is about the device itself. */
struct te_change *te_txn_name_device(struct te_txn *txn, struct te_device *te)
{
	struct te_change *change = te_txn_note_device(txn, te);

	if (!change)
		return ERR_PTR(-ENOMEM);
	if (change->device.named)
		return ERR_PTR(te_txn_refuse_repeat(txn));
	change->device.named = true;
	return change;
}

struct te_change *te_txn_add_device(struct te_txn *txn, const char *name)
{
	struct te_change *change = te_txn_add(txn, &te_device_change_ops, NULL, TE_ADD);
	struct te_device *te;

	if (!change)
		return ERR_PTR(-ENOMEM);
	te = te_device_create(txn->net, name, txn->extack);
	if (IS_ERR(te)) {
		te_txn_retract(change);
		return ERR_CAST(te);
	}
	te_txn_link_device(txn, change, te);
	change->device.named = true;
	return change;
}

static void te_txn_set_verb(struct te_txn *txn, struct te_change *change, enum te_verb verb)
{
	change->verb = verb;
	txn->count++;
}

void te_txn_set_device(struct te_txn *txn, struct te_change *change,
		       const struct te_settings *settings)
{
	struct te_settings old = te_settings_of(change->te);

	change->device.settings = *settings;
	change->device.reload |= !te_settings_mirror_equal(settings, &old);
	if (change->verb == TE_KEEP && (!txn->batch || !te_settings_equal(settings, &old)))
		te_txn_set_verb(txn, change, TE_REPLACE);
}

int te_txn_del_device(struct te_txn *txn, struct te_device *te)
{
	struct te_change *change = te_txn_name_device(txn, te);

	if (!IS_ERR(change))
		te_txn_set_verb(txn, change, TE_DEL);
	return PTR_ERR_OR_ZERO(change);
}

/* Deletes the namespace's devices that no request has named so far. */
int te_txn_flush_devices(struct te_txn *txn)
{
	struct te_device *te;
	int err;

	list_for_each_entry(te, &te_devices, node) {
		if (!net_eq(dev_net(te->dev), txn->net) || (te->change && te->change->device.named))
			continue;
		err = te_txn_del_device(txn, te);
		if (err)
			return err;
	}
	return 0;
}

int te_txn_set_alias(struct te_txn *txn, u32 alias, struct te_device *te)
{
	int err = xa_insert(&txn->aliases, alias - TEPLANE_MIN_ALIAS, te, TE_GFP);

	return err == -EBUSY ? te_txn_refuse(txn, EALREADY, "Another device has this alias") : err;
}

/* Returns @number, unless it is a device's alias. @txn may be NULL. */
u32 te_txn_ifindex(struct te_txn *txn, u32 number)
{
	const struct te_device *te;

	if (!txn || number < TEPLANE_MIN_ALIAS)
		return number;
	te = xa_load(&txn->aliases, number - TEPLANE_MIN_ALIAS);
	return te ? te->dev->ifindex : number;
}

/* The flush that deletes such objects of @te unless they are named, or NULL. Ports have owner 0. */
struct te_flush *te_txn_find_flush(const struct te_device *te, enum te_object object, u16 owner)
{
	struct te_change *change = te->change ? te->change->device.flushes : NULL;

	for (; change; change = change->flush.next)
		if (change->flush.object == object && change->flush.owner == owner)
			return &change->flush;
	return NULL;
}
