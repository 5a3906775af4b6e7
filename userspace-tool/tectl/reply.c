// SPDX-License-Identifier: GPL-2.0
#include <linux/genetlink.h>
#include <string.h>

#include "request.h"
#include "session.h"

void reply_init(struct reply *reply, const struct nlmsghdr *message)
{
	reply->start = mnl_nlmsg_get_payload_offset(message, GENL_HDRLEN);
	reply->end = mnl_nlmsg_get_payload_tail(message);
	reply->unsent = NULL;
	reply->context = NULL;
	netlink_index_message(message, GENL_HDRLEN, reply->attrs, TEPLANE_A_MAX + 1);
}

bool reply_next_nest(const struct reply *reply, enum teplane_attr type, struct reply *nest)
{
	const struct nlattr *attr = nest->end ?: reply->start;

	for (; mnl_attr_ok(attr, (int)((const char *)reply->end - (const char *)attr));
	     attr = mnl_attr_next(attr)) {
		if (mnl_attr_get_type(attr) != type)
			continue;
		nest->start = mnl_attr_get_payload(attr);
		nest->end = mnl_attr_next(attr);
		nest->unsent = reply->unsent;
		netlink_index(nest->start, mnl_attr_get_payload_len(attr), nest->attrs,
			      TEPLANE_A_MAX + 1);
		return true;
	}
	return false;
}

uint32_t reply_u32_or(const struct reply *reply, enum teplane_attr type, uint32_t fallback)
{
	return reply->attrs[type] ? mnl_attr_get_u32(reply->attrs[type]) : fallback;
}

uint32_t reply_u32(const struct reply *reply, enum teplane_attr type)
{
	return reply_u32_or(reply, type, 0);
}

uint64_t reply_u64(const struct reply *reply, enum teplane_attr type)
{
	return reply->attrs[type] ? mnl_attr_get_u64(reply->attrs[type]) : 0;
}

struct teplane_address reply_address(const struct reply *reply, enum teplane_attr type)
{
	const struct nlattr *attr = reply->attrs[type];
	struct teplane_address address = { .size = mnl_attr_get_payload_len(attr) == 16 ? 16 : 4 };

	memcpy(address.bytes, mnl_attr_get_payload(attr), address.size);
	return address;
}

const char *reply_interface(const struct reply *reply, enum teplane_attr type)
{
	if (!reply->unsent)
		return session_ifname(reply_u32(reply, type));
	if (type == TEPLANE_A_DEVICE)
		return reply->unsent->device;
	return reply->unsent->mentions[reply_u32(reply, type)].word;
}
