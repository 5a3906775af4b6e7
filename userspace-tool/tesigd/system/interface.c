// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <net/if.h>
/* These need <net/if.h> before them. */
#include <linux/if.h>
#include <linux/rtnetlink.h>

#include "interface.h"
#include "lib/netlink.h"
#include "tesigd/base/container.h"

static struct netlink_outcome ask(struct system *system, struct nlmsghdr *request,
				  netlink_reader *reader, void *context)
{
	struct daemon *daemon = container_of(system, struct daemon, system);
	struct netlink_outcome outcome;

	request->nlmsg_seq = ++daemon->rtnetlink_sequence;
	system->begin_wait(system);
	outcome = netlink_talk(daemon->rtnetlink, request, reader, context);
	system->end_wait(system);
	return outcome;
}

static void read_address(const struct nlmsghdr *reply, void *context)
{
	const struct ifaddrmsg *header = mnl_nlmsg_get_payload(reply);
	const struct nlattr *attrs[IFA_MAX + 1], *attr;
	own_addresses *found = context;
	struct own_address own;

	netlink_index_message(reply, sizeof(*header), attrs, IFA_MAX + 1);
	attr = attrs[IFA_LOCAL] ?: attrs[IFA_ADDRESS];
	if (!attr || header->ifa_flags & IFA_F_TENTATIVE || header->ifa_scope == RT_SCOPE_HOST)
		return;
	own = (struct own_address){ (int)header->ifa_index, { .len = header->ifa_prefixlen } };
	if (header->ifa_family == AF_INET6) {
		memcpy(&own.prefix.address, mnl_attr_get_payload(attr), sizeof(struct in6_addr));
	} else if (header->ifa_family == AF_INET) {
		own.prefix.address = address_from_ipv4(mnl_attr_get_payload(attr));
		own.prefix.len += IPV4_PREFIX_OFFSET;
	} else {
		return;
	}
	*list_add(found) = own;
}

static bool list_addresses(struct system *system, own_addresses *addresses)
{
	_Alignas(struct nlmsghdr) char buffer[64] = { 0 };
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	struct netlink_outcome outcome;

	request->nlmsg_type = RTM_GETADDR;
	request->nlmsg_flags = NLM_F_DUMP;
	mnl_nlmsg_put_extra_header(request, sizeof(struct ifaddrmsg));
	outcome = ask(system, request, read_address, addresses);
	return !outcome.error && !outcome.interrupted;
}

static bool is_in_vrf(const struct nlattr *link_info)
{
	const struct nlattr *attrs[IFLA_INFO_MAX + 1];

	netlink_index(mnl_attr_get_payload(link_info), mnl_attr_get_payload_len(link_info), attrs,
		      IFLA_INFO_MAX + 1);
	return attrs[IFLA_INFO_SLAVE_KIND] &&
	       !strcmp(mnl_attr_get_str(attrs[IFLA_INFO_SLAVE_KIND]), "vrf");
}

static void read_link(const struct nlmsghdr *reply, void *context)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(reply);
	struct interface_state *state = context;
	const struct nlattr *attrs[IFLA_MAX + 1];

	netlink_index_message(reply, sizeof(*header), attrs, IFLA_MAX + 1);
	state->ifindex = header->ifi_index;
	state->has_carrier = header->ifi_flags & IFF_LOWER_UP;
	if (attrs[IFLA_MASTER] && attrs[IFLA_LINKINFO] && is_in_vrf(attrs[IFLA_LINKINFO]))
		state->vrf = (int)mnl_attr_get_u32(attrs[IFLA_MASTER]);
	if (attrs[IFLA_MTU])
		state->mtu = mnl_attr_get_u32(attrs[IFLA_MTU]);
	if (attrs[IFLA_STATS64])
		memcpy(&state->sent,
		       (const char *)mnl_attr_get_payload(attrs[IFLA_STATS64]) +
			       offsetof(struct rtnl_link_stats64, tx_bytes),
		       sizeof(state->sent));
}

static bool read_interface(struct system *system, const char *name, struct interface_state *state)
{
	_Alignas(struct nlmsghdr) char buffer[128] = { 0 };
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	int error;

	*state = (struct interface_state){ 0 };
	request->nlmsg_type = RTM_GETLINK;
	mnl_nlmsg_put_extra_header(request, sizeof(struct ifinfomsg));
	mnl_attr_put_strz(request, IFLA_IFNAME, name);
	error = ask(system, request, read_link, state).error;
	return !error || error == ENODEV;
}

int interfaces_open(struct daemon *daemon)
{
	daemon->system.list_addresses = list_addresses;
	daemon->system.read_interface = read_interface;
	daemon->rtnetlink = netlink_open(NETLINK_ROUTE);
	if (!daemon->rtnetlink)
		return refused("cannot open a netlink socket: %s", strerror(errno));
	return STATUS_DONE;
}
