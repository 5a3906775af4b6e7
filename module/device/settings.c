// SPDX-License-Identifier: GPL-2.0
#include "bridge/bridge.h"
#include "datapath/firewall_hooks.h"
#include "enslave.h"
#include "fibsync/sync.h"
#include "nexthop/algo.h"
#include "nexthop/hopset.h"
#include "settings.h"

struct te_settings te_settings_of(const struct te_device *te)
{
	return (struct te_settings){
		.hash_seed = te->hash_seed,
		.lock_ms = te->bridge->lock_ms,
		.ageing_ms = te->bridge->ageing_ms,
		.hello_ms = te->bridge->hello_ms,
		.max_stations = te->bridge->max_stations,
		.netfilter = te->netfilter,
		.follow_kernel = te->mirror->on,
		.algo = te->mirror->algo,
		.hash = te->mirror->hash,
		.tuning = te->mirror->tuning,
	};
}

struct te_settings te_settings_default(u32 hash_seed)
{
	return (struct te_settings){
		.hash_seed = hash_seed,
		.lock_ms = TEPLANE_DEFAULT_LOCK_TIME,
		.ageing_ms = TEPLANE_DEFAULT_AGEING_TIME,
		.hello_ms = TEPLANE_DEFAULT_HELLO_TIME,
		.max_stations = TEPLANE_DEFAULT_MAX_STATIONS,
	};
}

bool te_settings_mirror_equal(const struct te_settings *a, const struct te_settings *b)
{
	return a->follow_kernel == b->follow_kernel && a->algo == b->algo && a->hash == b->hash &&
	       (!te_algos[a->algo]->sampled || !memcmp(&a->tuning, &b->tuning, sizeof(a->tuning)));
}

bool te_settings_equal(const struct te_settings *a, const struct te_settings *b)
{
	return !memcmp(a, b, offsetof(struct te_settings, follow_kernel)) &&
	       te_settings_mirror_equal(a, b);
}

static enum te_routing te_settings_routing(const struct te_settings *settings)
{
	if (settings->follow_kernel)
		return TE_ROUTING_MIRRORED;
	return settings->netfilter == TEPLANE_NETFILTER_ON ? TE_ROUTING_FILTERED : TE_ROUTING_PLAIN;
}

/* With @reload, the mirror checks all that it depends on. It must, if its settings are new. */
void te_settings_apply(struct te_device *te, const struct te_settings *settings, bool reload)
{
	struct te_bridge *bridge = te->bridge;
	struct te_mirror *mirror = te->mirror;

	WRITE_ONCE(te->hash_seed, settings->hash_seed);
	WRITE_ONCE(bridge->lock_ms, settings->lock_ms);
	WRITE_ONCE(bridge->ageing_ms, settings->ageing_ms);
	WRITE_ONCE(bridge->hello_ms, settings->hello_ms);
	WRITE_ONCE(bridge->max_stations, settings->max_stations);
	te_bridge_reconfigure(te);

	mirror->algo = settings->algo;
	mirror->hash = settings->hash;
	mirror->tuning = settings->tuning;
	if (settings->follow_kernel != mirror->on) {
		te_mirror_switch(te, settings->follow_kernel);
	} else if (reload) {
		te_mirror_retry(te, true);
		te_mirror_check_policy(te);
		te_mirror_reconsider(te);
	}

	te_firewall_configure(te, settings->netfilter, settings->follow_kernel);
	WRITE_ONCE(te->routing, te_settings_routing(settings));
	te_ports_update_routing(te);
}
