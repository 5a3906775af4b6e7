// SPDX-License-Identifier: GPL-2.0
#include "settings.h"

static const struct setting policy_settings[] = {
	SETTING(struct teplane_policy, algo, ALGO),
	SETTING(struct teplane_policy, hash, HASH),
	SETTING(struct teplane_policy, gap, GAP),
	SETTING(struct teplane_policy, limit, LIMIT),
	SETTING(struct teplane_policy, block, BLOCK),
	SETTING(struct teplane_policy, congestion, CONGESTION),
	SETTING(struct teplane_policy, mean, MEAN),
	SETTING(struct teplane_policy, alpha, ALPHA),
	SETTING(struct teplane_policy, interval, INTERVAL),
	{ 0 },
};

_Static_assert(sizeof(enum teplane_algo) == sizeof(uint32_t), "an enum is a 32-bit setting");

void put_settings(struct request *request, const struct setting *table, const void *object,
		  uint32_t given)
{
	for (const struct setting *setting = table; setting->attr; setting++) {
		uint32_t value;

		memcpy(&value, (const char *)object + setting->offset, sizeof(value));
		if (value || (given & setting->bit))
			put_u32(request, setting->attr, value);
		given &= ~setting->bit;
	}
	if (given)
		request_refuse(request, EINVAL, TEPLANE_A_UNSPEC,
			       "A bit of \"given\" is for no setting of its structure");
}

uint32_t read_settings(const struct reply *reply, const struct setting *table, void *object)
{
	uint32_t given = 0;

	for (const struct setting *setting = table; setting->attr; setting++)
		if (reply_copy(reply, setting->attr, (char *)object + setting->offset,
			       sizeof(uint32_t)))
			given |= setting->bit;
	return given;
}

void put_policy(struct request *request, const struct teplane_policy *policy)
{
	check_reserved(request, policy);
	put_settings(request, policy_settings, policy, policy->given);
}

struct teplane_policy read_policy(const struct reply *reply)
{
	struct teplane_policy policy = { 0 };

	policy.given = read_settings(reply, policy_settings, &policy);
	return policy;
}
