// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/genetlink.h>
#include <string.h>
#include <teplane.h>

#include "family.h"

struct query {
	const char *group; /* NULL for the family itself */
	int id;
};

static void read_groups(const struct nlattr *groups, struct query *query)
{
	const struct nlattr *attrs[CTRL_ATTR_MCAST_GRP_MAX + 1], *attr;

	mnl_attr_for_each_payload(mnl_attr_get_payload(groups), mnl_attr_get_payload_len(groups)) {
		netlink_index(mnl_attr_get_payload(attr), mnl_attr_get_payload_len(attr), attrs,
			      CTRL_ATTR_MCAST_GRP_MAX + 1);
		if (!strcmp(mnl_attr_get_str(attrs[CTRL_ATTR_MCAST_GRP_NAME]), query->group))
			query->id = (int)mnl_attr_get_u32(attrs[CTRL_ATTR_MCAST_GRP_ID]);
	}
}

static void read_family(const struct nlmsghdr *reply, void *data)
{
	const struct nlattr *attrs[CTRL_ATTR_MAX + 1];
	struct query *query = data;

	netlink_index_message(reply, GENL_HDRLEN, attrs, CTRL_ATTR_MAX + 1);
	if (!query->group && attrs[CTRL_ATTR_FAMILY_ID])
		query->id = mnl_attr_get_u16(attrs[CTRL_ATTR_FAMILY_ID]);
	if (query->group && attrs[CTRL_ATTR_MCAST_GROUPS])
		read_groups(attrs[CTRL_ATTR_MCAST_GROUPS], query);
}

int family_find(struct mnl_socket *socket, const char *group)
{
	_Alignas(struct nlmsghdr) char buffer[128] = { 0 };
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	struct query query = { group, -ENOENT };
	int error;

	request->nlmsg_type = GENL_ID_CTRL;
	header->cmd = CTRL_CMD_GETFAMILY;
	header->version = 1;
	mnl_attr_put_strz(request, CTRL_ATTR_FAMILY_NAME, TEPLANE_GENL_NAME);
	error = netlink_talk(socket, request, read_family, &query).error;
	return error ? -error : query.id;
}
