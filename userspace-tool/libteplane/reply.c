// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "reply.h"

void reply_init(struct reply *reply, const void *start, size_t size, struct storage *storage)
{
	reply->start = start;
	reply->end = reply->start + size;
	reply->storage = storage;
	netlink_index(start, size, reply->attrs, TEPLANE_A_MAX + 1);
}

void reply_init_message(struct reply *reply, const struct nlmsghdr *message,
			struct storage *storage)
{
	size_t size = message->nlmsg_len > HEADERS_SIZE ? message->nlmsg_len - HEADERS_SIZE : 0;

	reply_init(reply, (const char *)message + HEADERS_SIZE, size, storage);
}

bool reply_next_nest(const struct reply *reply, enum teplane_attr type, struct reply *nest)
{
	const char *from =
		nest->end ? nest->start + NLA_ALIGN(nest->end - nest->start) : reply->start;
	const struct nlattr *attr;

	if (!reply->attrs[type] || from > (const char *)reply->attrs[type])
		return false;
	mnl_attr_for_each_payload((void *)from, (reply->end - from)) {
		if (mnl_attr_get_type(attr) == type) {
			reply_init(nest, mnl_attr_get_payload(attr), mnl_attr_get_payload_len(attr),
				   reply->storage);
			return true;
		}
	}
	return false;
}

bool reply_copy(const struct reply *reply, enum teplane_attr type, void *to, size_t size)
{
	const struct nlattr *attr = reply->attrs[type];

	if (!attr || attr->nla_len != NLA_HDRLEN + size)
		return false;
	memcpy(to, attr + 1, size);
	return true;
}

uint32_t reply_u32(const struct reply *reply, enum teplane_attr type)
{
	uint32_t value;

	return reply_copy(reply, type, &value, sizeof(value)) ? value : 0;
}

uint64_t reply_u64(const struct reply *reply, enum teplane_attr type)
{
	uint64_t value;

	return reply_copy(reply, type, &value, sizeof(value)) ? value : 0;
}

struct teplane_address reply_address(const struct reply *reply, enum teplane_attr type)
{
	struct teplane_address address = { 0 };

	if (reply_copy(reply, type, address.bytes, 4))
		address.size = 4;
	else if (reply_copy(reply, type, address.bytes, 16))
		address.size = 16;
	address.len = 8 * address.size;
	return address;
}

struct teplane_address reply_prefix(const struct reply *reply, enum teplane_attr type,
				    enum teplane_attr len_type)
{
	struct teplane_address prefix = reply_address(reply, type);

	if (reply->attrs[len_type])
		prefix.len = reply_u32(reply, len_type);
	return prefix;
}

struct teplane_traffic reply_rx(const struct reply *reply)
{
	return (struct teplane_traffic){ reply_u64(reply, TEPLANE_A_RX_PACKETS),
					 reply_u64(reply, TEPLANE_A_RX_BYTES) };
}

struct teplane_traffic reply_tx(const struct reply *reply)
{
	return (struct teplane_traffic){ reply_u64(reply, TEPLANE_A_TX_PACKETS),
					 reply_u64(reply, TEPLANE_A_TX_BYTES) };
}

void reply_name(const struct reply *reply, char name[IF_NAMESIZE])
{
	const struct nlattr *attr = reply->attrs[TEPLANE_A_NAME];

	if (attr)
		snprintf(name, IF_NAMESIZE, "%.*s", mnl_attr_get_payload_len(attr),
			 mnl_attr_get_str(attr));
}
