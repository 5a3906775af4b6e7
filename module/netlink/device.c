// SPDX-License-Identifier: GPL-2.0
#include "attr.h"
#include "bridge/bridge.h"
#include "datapath/hooks.h"
#include "datapath/own.h"
#include "fibsync/mirror.h"
#include "transaction/device.h"

static void te_nl_update(u32 *setting, const struct nlattr *attr)
{
	*setting = te_nl_get_u32(attr, *setting);
}

static int te_nl_check_settings(const struct te_nl_request *req)
{
	const struct nlattr *algo = req->attrs[TEPLANE_A_ALGO];

	if (algo && nla_get_u32(algo) == TEPLANE_ALGO_REPLICATE)
		return te_nl_refuse(req->extack, algo, EINVAL,
				    "The kernel's routes send a packet one way, so they cannot replicate");
	return te_nl_check_range(req, TEPLANE_A_LOCK_TIME, TEPLANE_MIN_LOCK_TIME,
				 TEPLANE_MAX_LOCK_TIME, "The lock time", " ms") ?:
	       te_nl_check_range(req, TEPLANE_A_AGEING_TIME, TEPLANE_MIN_AGEING_TIME,
				 TEPLANE_MAX_AGEING_TIME, "The ageing time", " ms") ?:
	       te_nl_check_range(req, TEPLANE_A_HELLO_TIME, TEPLANE_MIN_HELLO_TIME,
				 TEPLANE_MAX_HELLO_TIME, "The hello time", " ms") ?:
	       te_nl_check_range(req, TEPLANE_A_MAX_STATIONS, 1, TEPLANE_MAX_STATIONS,
				 "The station limit", "");
}

/* Stages the request's settings, and @settings for those that it lacks. Setting the algorithm sets
 * all of its parameters, as it does in a group.
 */
static int te_nl_stage_settings(const struct te_nl_request *req, struct te_change *change,
				struct te_settings settings)
{
	struct nlattr **attrs = req->attrs;
	struct te_tuning tuning;
	int err;

	err = te_nl_check_settings(req) ?:
	      te_nl_get_tuning(req, te_nl_get_u32(attrs[TEPLANE_A_ALGO],
						  TEPLANE_ALGO_HASH_THRESHOLD), &tuning);
	if (err)
		return err;
	te_nl_update(&settings.hash_seed, attrs[TEPLANE_A_HASH_SEED]);
	te_nl_update(&settings.lock_ms, attrs[TEPLANE_A_LOCK_TIME]);
	te_nl_update(&settings.ageing_ms, attrs[TEPLANE_A_AGEING_TIME]);
	te_nl_update(&settings.hello_ms, attrs[TEPLANE_A_HELLO_TIME]);
	te_nl_update(&settings.max_stations, attrs[TEPLANE_A_MAX_STATIONS]);
	te_nl_update(&settings.netfilter, attrs[TEPLANE_A_NETFILTER]);
	te_nl_update(&settings.follow_kernel, attrs[TEPLANE_A_FOLLOW_KERNEL]);
	te_nl_update(&settings.algo, attrs[TEPLANE_A_ALGO]);
	te_nl_update(&settings.hash, attrs[TEPLANE_A_HASH]);
	if (attrs[TEPLANE_A_ALGO])
		settings.tuning = tuning;
	change->device.seeded = attrs[TEPLANE_A_HASH_SEED];
	te_txn_set_device(req->txn, change, &settings);
	return 0;
}

int te_nl_device_set(const struct te_nl_request *req)
{
	struct te_change *change = te_txn_name_device(req->txn, req->te);
	struct nlattr **attrs = req->attrs;

	if (IS_ERR(change))
		return PTR_ERR(change);
	/* This is how an operator makes a mirror that has failed try again at once. */
	change->device.reload = attrs[TEPLANE_A_FOLLOW_KERNEL] || attrs[TEPLANE_A_ALGO] ||
				attrs[TEPLANE_A_HASH];
	return te_nl_stage_settings(req, change, te_settings_of(req->te));
}

static struct te_change *te_nl_name_or_add_device(const struct te_nl_request *req)
{
	const struct nlattr *name = te_nl_key(req, TEPLANE_A_NAME);
	struct net_device *dev;

	if (!name)
		return ERR_PTR(te_nl_refuse(req->extack, name, EINVAL,
					    "The request names no device"));
	/* The kernel would take a name with "%" for a pattern. */
	if (!dev_valid_name(nla_data(name)) || strchr(nla_data(name), '%'))
		return ERR_PTR(te_nl_refuse(req->extack, name, EINVAL, "Not an interface's name"));
	dev = __dev_get_by_name(req->net, nla_data(name));
	if (!dev)
		return te_txn_add_device(req->txn, nla_data(name));
	if (!te_device_get(dev))
		return ERR_PTR(te_nl_refuse(req->extack, name, EEXIST,
					    "An interface of another kind has this name"));
	return te_txn_name_device(req->txn, netdev_priv(dev));
}

int te_nl_device_replace(const struct te_nl_request *req)
{
	const struct nlattr *alias = req->attrs[TEPLANE_A_DEVICE];
	struct te_change *change;
	int err;

	if (alias && nla_get_u32(alias) < TEPLANE_MIN_ALIAS)
		return te_nl_refuse(req->extack, alias, ERANGE,
				    "An alias is at least " __stringify(TEPLANE_MIN_ALIAS));
	change = te_nl_name_or_add_device(req);
	if (IS_ERR(change))
		return PTR_ERR(change);
	err = alias ? te_txn_set_alias(req->txn, nla_get_u32(alias), change->te) : 0;
	return err ?: te_nl_stage_settings(req, change, te_settings_default(change->te->hash_seed));
}

int te_nl_device_del(const struct te_nl_request *req)
{
	return te_txn_del_device(req->txn, req->te);
}

int te_nl_device_flush(const struct te_nl_request *req)
{
	return te_txn_flush_devices(req->txn);
}

/* Puts all but the hash seed. */
bool te_nl_put_settings(struct sk_buff *msg, struct te_settings settings)
{
	return nla_put_u32(msg, TEPLANE_A_LOCK_TIME, settings.lock_ms) ||
	       nla_put_u32(msg, TEPLANE_A_AGEING_TIME, settings.ageing_ms) ||
	       nla_put_u32(msg, TEPLANE_A_HELLO_TIME, settings.hello_ms) ||
	       nla_put_u32(msg, TEPLANE_A_MAX_STATIONS, settings.max_stations) ||
	       nla_put_u32(msg, TEPLANE_A_NETFILTER, settings.netfilter) ||
	       nla_put_u32(msg, TEPLANE_A_FOLLOW_KERNEL, settings.follow_kernel) ||
	       nla_put_u32(msg, TEPLANE_A_ALGO, settings.algo) ||
	       te_nl_put_tuning(msg, settings.algo, &settings.tuning) ||
	       nla_put_u32(msg, TEPLANE_A_HASH, settings.hash);
}

bool te_nl_put_device(struct sk_buff *msg, const struct te_device *te)
{
	return te_nl_put_settings(msg, te_settings_of(te)) ||
	       nla_put(msg, TEPLANE_A_SWITCH, sizeof(te->bridge->id), te->bridge->id) ||
	       (te->vrf && nla_put_u32(msg, TEPLANE_A_VRF, te->vrf)) ||
	       nla_put_u32(msg, TEPLANE_A_MIRROR_IPV4, te->mirror->families[TE_IPV4].state) ||
	       nla_put_u32(msg, TEPLANE_A_MIRROR_IPV6, te->mirror->families[TE_IPV6].state);
}

int te_nl_device_list(struct te_device *te, struct te_nl_dump *dump)
{
	void *header = te_nl_begin(dump, te);
	struct sk_buff *msg = dump->msg;
	struct net *net = dump->req.net;
	bool firewall = te_hooks_have_firewall(net, false) || te_hooks_have_firewall(net, true);

	if (!header)
		return -EMSGSIZE;
	return te_nl_end(dump, header, te_nl_put_device(msg, te) ||
			 nla_put_u32(msg, TEPLANE_A_GENERATION, te_txn_generation(net)) ||
			 (firewall && nla_put_flag(msg, TEPLANE_A_FIREWALL)) ||
			 (te_nl_is_trusted(dump, te) &&
			  nla_put_u32(msg, TEPLANE_A_HASH_SEED, te->hash_seed)));
}
