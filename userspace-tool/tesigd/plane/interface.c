// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <net/if.h>
/* These need <net/if.h> before them. */
#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <stdlib.h>
#include <string.h>

#include "interface.h"
#include "lib/list.h"
#include "lib/netlink.h"
#include "lib/report.h"

struct owned {
	int ifindex;
	struct in6_addr address;
};

typedef LIST(struct owned) addresses_t;

static struct mnl_socket *kernel;
static uint32_t sequence;
static addresses_t addresses;

int interfaces_open(void)
{
	kernel = netlink_open(NETLINK_ROUTE);
	return kernel ? STATUS_DONE : refused("cannot open a netlink socket: %s", strerror(errno));
}

static void read_address(const struct nlmsghdr *reply, void *data)
{
	const struct ifaddrmsg *header = mnl_nlmsg_get_payload(reply);
	const struct nlattr *attrs[IFA_MAX + 1], *attr;
	addresses_t *found = data;
	struct owned *owned;

	netlink_index_message(reply, sizeof(*header), attrs, IFA_MAX + 1);
	attr = attrs[IFA_LOCAL] ?: attrs[IFA_ADDRESS];
	if (header->ifa_family != AF_INET6 || header->ifa_flags & IFA_F_TENTATIVE || !attr)
		return;
	owned = list_add(found);
	owned->ifindex = (int)header->ifa_index;
	memcpy(&owned->address, mnl_attr_get_payload(attr), sizeof(owned->address));
}

/* A listing that was interrupted may lack an address, and would take its link down. */
void interfaces_survey(void)
{
	_Alignas(struct nlmsghdr) char buffer[64] = { 0 };
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	struct ifaddrmsg *header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	struct netlink_outcome outcome;
	addresses_t found = { 0 };

	request->nlmsg_type = RTM_GETADDR;
	request->nlmsg_seq = ++sequence;
	request->nlmsg_flags = NLM_F_DUMP;
	header->ifa_family = AF_INET6;
	outcome = netlink_talk(kernel, request, read_address, &found);
	if (outcome.error || outcome.interrupted) {
		free(found.at);
		return;
	}
	free(addresses.at);
	addresses = found;
}

static bool is_in_vrf(const struct nlattr *link_info)
{
	const struct nlattr *attrs[IFLA_INFO_MAX + 1];

	netlink_index(mnl_attr_get_payload(link_info), mnl_attr_get_payload_len(link_info), attrs,
		      IFLA_INFO_MAX + 1);
	return attrs[IFLA_INFO_SLAVE_KIND] &&
	       !strcmp(mnl_attr_get_str(attrs[IFLA_INFO_SLAVE_KIND]), "vrf");
}

static void read_link(const struct nlmsghdr *reply, void *data)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(reply);
	const struct nlattr *attrs[IFLA_MAX + 1];
	struct interface *interface = data;

	netlink_index_message(reply, sizeof(*header), attrs, IFLA_MAX + 1);
	interface->ifindex = header->ifi_index;
	interface->has_carrier = header->ifi_flags & IFF_LOWER_UP;
	if (attrs[IFLA_MASTER] && attrs[IFLA_LINKINFO] && is_in_vrf(attrs[IFLA_LINKINFO]))
		interface->vrf = (int)mnl_attr_get_u32(attrs[IFLA_MASTER]);
	if (attrs[IFLA_MTU])
		interface->mtu = mnl_attr_get_u32(attrs[IFLA_MTU]);
	if (attrs[IFLA_STATS64])
		memcpy(&interface->sent,
		       (const char *)mnl_attr_get_payload(attrs[IFLA_STATS64]) +
			       offsetof(struct rtnl_link_stats64, tx_bytes),
		       sizeof(interface->sent));
}

bool interface_read(const char *name, struct interface *interface)
{
	_Alignas(struct nlmsghdr) char buffer[128] = { 0 };
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	struct in6_addr before = interface->local;
	int error;

	*interface = (struct interface){ 0 };
	request->nlmsg_type = RTM_GETLINK;
	request->nlmsg_seq = ++sequence;
	mnl_nlmsg_put_extra_header(request, sizeof(struct ifinfomsg));
	mnl_attr_put_strz(request, IFLA_IFNAME, name);
	error = netlink_talk(kernel, request, read_link, interface).error;

	list_for_each(owned, &addresses) {
		struct in6_addr *chosen = IN6_IS_ADDR_LINKLOCAL(&owned->address) ?
						  &interface->local :
						  &interface->global;

		if (owned->ifindex == interface->ifindex &&
		    (IN6_IS_ADDR_UNSPECIFIED(chosen) ||
		     IN6_ARE_ADDR_EQUAL(&owned->address, &before)))
			*chosen = owned->address;
	}
	return !error || error == ENODEV;
}
