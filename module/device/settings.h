/* SPDX-License-Identifier: GPL-2.0 */
/* A device's settings, gathered from the layers that use them. All under RTNL. */
#ifndef _TE_DEVICE_SETTINGS_H
#define _TE_DEVICE_SETTINGS_H

#include "nexthop/tuning.h"
#include "port/device.h"

struct te_settings {
	u32 hash_seed;
	u32 lock_ms;
	u32 ageing_ms;
	u32 hello_ms;
	u32 max_stations;
	u32 netfilter;
	u32 follow_kernel;
	u32 algo;			/* this and the rest are for the mirrored routes */
	u32 hash;
	struct te_tuning tuning;
};

struct te_settings te_settings_of(const struct te_device *te);
struct te_settings te_settings_default(u32 hash_seed);
bool te_settings_equal(const struct te_settings *a, const struct te_settings *b);
bool te_settings_mirror_equal(const struct te_settings *a, const struct te_settings *b);
void te_settings_apply(struct te_device *te, const struct te_settings *settings, bool reload);

#endif
