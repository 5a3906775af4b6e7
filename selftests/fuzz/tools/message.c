// SPDX-License-Identifier: GPL-2.0
#include <linux/genetlink.h>
#include <net/if.h>
#include <string.h>
#include <teplane.h>

#include "message.h"
#include "stubs/check.h"

enum kind { NOT_SENT, FLAG, U32, RATE, ADDRESS, MAC, NAME, NEST };

#define RANGE(name, min, max) [TEPLANE_A_##name] = { U32, min, max }
#define INTERFACE(name) RANGE(name, 1, UINT32_MAX)
#define SETTING(name) RANGE(name, TEPLANE_MIN_##name, TEPLANE_MAX_##name)
#define CHOICE(name) RANGE(name, 0, __TEPLANE_##name##_COUNT - 1)

/* A nest's range is that of how many there may be. */
static const struct rule {
	enum kind kind;
	uint32_t min, max;
} rules[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_BACKUP] = { FLAG, 0, 0 },
	[TEPLANE_A_CHECK_ONLY] = { FLAG, 0, 0 },
	[TEPLANE_A_KEEP_CHANGES] = { FLAG, 0, 0 },
	[TEPLANE_A_COVERING] = { FLAG, 0, 0 },
	[TEPLANE_A_MAC] = { MAC, 0, 0 },
	[TEPLANE_A_NAME] = { NAME, 0, 0 },
	[TEPLANE_A_RATE] = { RATE, 0, 0 },
	[TEPLANE_A_VIA] = { ADDRESS, 0, 0 },
	[TEPLANE_A_SRC] = { ADDRESS, 0, 0 },
	[TEPLANE_A_DST] = { ADDRESS, 0, 0 },
	[TEPLANE_A_HOP] = { NEST, 0, TEPLANE_MAX_HOPS },
	[TEPLANE_A_OP] = { NEST, 0, TEPLANE_MAX_OPS },
	[TEPLANE_A_REQUEST] = { NEST, 0, UINT32_MAX },
	RANGE(CMD, 1, __TEPLANE_CMD_COUNT - 1),
	INTERFACE(DEVICE),
	INTERFACE(PORT),
	INTERFACE(IIF),
	RANGE(OWNER, 0, TEPLANE_MAX_OWNER),
	RANGE(IF_OWNER, 0, TEPLANE_MAX_OWNER),
	RANGE(HASH_SEED, 0, UINT32_MAX),
	RANGE(METRIC, 0, UINT32_MAX),
	RANGE(GROUP, 1, UINT32_MAX),
	RANGE(WEIGHT, 1, TEPLANE_MAX_WEIGHT),
	RANGE(DST_LEN, 0, 128),
	RANGE(SRC_LEN, 0, 128),
	RANGE(DSCP, 0, TEPLANE_MAX_DSCP),
	RANGE(LABEL, 1, TEPLANE_MAX_LABEL),
	RANGE(OP_KIND, 1, __TEPLANE_OP_COUNT - 1),
	RANGE(MAX_STATIONS, 1, TEPLANE_MAX_STATIONS),
	RANGE(HOST_ONLY, 0, 1),
	RANGE(FOLLOW_KERNEL, 0, 1),
	RANGE(PROTO, 0, UINT8_MAX),
	RANGE(HOP_LIMIT, 0, UINT8_MAX),
	RANGE(SPORT, 0, UINT16_MAX),
	RANGE(DPORT, 0, UINT16_MAX),
	RANGE(LENGTH, 0, TEPLANE_MAX_TRACE_LENGTH),
	RANGE(LOAD, 0, TEPLANE_MAX_LOAD),
	RANGE(LIFETIME, 0, TEPLANE_MAX_LIFETIME),
	CHOICE(ROLE),
	CHOICE(ALGO),
	CHOICE(HASH),
	CHOICE(ACTION),
	CHOICE(NETFILTER),
	SETTING(LOCK_TIME),
	SETTING(AGEING_TIME),
	SETTING(HELLO_TIME),
	SETTING(GAP),
	SETTING(LIMIT),
	SETTING(BLOCK),
	SETTING(CONGESTION),
	SETTING(MEAN),
	SETTING(ALPHA),
	SETTING(INTERVAL),
};

static void check_value(const struct nlattr *attr, const struct rule *rule)
{
	size_t len = mnl_attr_get_payload_len(attr);

	if (rule->kind == U32)
		CHECK(len == 4 && mnl_attr_get_u32(attr) >= rule->min &&
		      mnl_attr_get_u32(attr) <= rule->max);
	else if (rule->kind == RATE)
		CHECK(len == 8 && mnl_attr_get_u64(attr) <= 1000000000000000);
	else if (rule->kind == ADDRESS)
		CHECK(len == 4 || len == 16);
	else if (rule->kind == MAC)
		CHECK(len == 6);
	else if (rule->kind == NAME)
		CHECK(len > 1 && len <= IFNAMSIZ &&
		      strnlen(mnl_attr_get_str(attr), len) == len - 1);
	else
		CHECK(rule->kind == FLAG && !len);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the nests are */
static void check_attributes(const struct nlattr *attr, const char *end)
{
	unsigned int counts[TEPLANE_A_MAX + 1] = { 0 };

	for (; (const char *)attr != end; attr = mnl_attr_next(attr)) {
		unsigned int type;

		CHECK(mnl_attr_ok(attr, (int)(end - (const char *)attr)));
		type = mnl_attr_get_type(attr);
		CHECK(type <= TEPLANE_A_MAX);
		if (rules[type].kind == NEST) {
			CHECK(attr->nla_type & NLA_F_NESTED && ++counts[type] <= rules[type].max);
			check_attributes(mnl_attr_get_payload(attr), (char *)mnl_attr_next(attr));
		} else {
			CHECK(++counts[type] == 1);
			check_value(attr, &rules[type]);
		}
	}
}

void message_check(const struct nlmsghdr *message)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(message);

	CHECK(header->cmd && header->cmd < __TEPLANE_CMD_COUNT);
	CHECK(header->version == TEPLANE_GENL_VERSION);
	check_attributes(mnl_nlmsg_get_payload_offset(message, GENL_HDRLEN),
			 mnl_nlmsg_get_payload_tail(message));
}
