// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>

#include "error.h"
#include "link.h"

/* <net/if.h> must come before the kernel's definitions. */
#include <linux/rtnetlink.h>

static struct nlmsghdr *begin(struct teplane *te, uint16_t type, struct ifinfomsg link)
{
	struct nlmsghdr *message = mnl_nlmsg_put_header(te->message);

	message->nlmsg_type = type;
	message->nlmsg_seq = ++te->sequence;
	memcpy(mnl_nlmsg_put_extra_header(message, sizeof(link)), &link, sizeof(link));
	return message;
}

/* rtnetlink gives no message with its commonest refusals. */
static int explain(struct teplane *te, const struct netlink_outcome *outcome)
{
	if (outcome->error == EPERM)
		return error_set(te, EPERM, "Changes need CAP_NET_ADMIN in the device's namespace");
	if (outcome->error != EEXIST)
		return error_set(te, outcome->error, outcome->message);
	error_set(te, EEXIST, "An interface of that name exists already");
	te->failure.error.attr = TEPLANE_A_NAME;
	return -EEXIST;
}

int link_add(struct teplane *te, const char name[IF_NAMESIZE], uint32_t *ifindex)
{
	struct ifinfomsg link = { .ifi_flags = IFF_UP, .ifi_change = IFF_UP };
	struct nlmsghdr *message = begin(te, RTM_NEWLINK, link);
	struct netlink_outcome outcome;
	struct ifreq query = { 0 };
	struct nlattr *info;

	message->nlmsg_flags = NLM_F_CREATE | NLM_F_EXCL;
	mnl_attr_put_strz(message, IFLA_IFNAME, name);
	info = mnl_attr_nest_start(message, IFLA_LINKINFO);
	mnl_attr_put_strz(message, IFLA_INFO_KIND, TEPLANE_LINK_KIND);
	mnl_attr_nest_end(message, info);
	outcome = netlink_talk(te->links, message, NULL, NULL);
	if (outcome.error)
		return explain(te, &outcome);

	/* if_nametoindex() would look in the thread's namespace, and not in the socket's. */
	memcpy(query.ifr_name, name, IF_NAMESIZE);
	if (ioctl(mnl_socket_get_fd(te->links), SIOCGIFINDEX, &query))
		return error_set(te, errno, NULL);
	*ifindex = query.ifr_ifindex;
	return 0;
}

void link_del(struct teplane *te, uint32_t ifindex)
{
	struct ifinfomsg link = { .ifi_index = (int)ifindex };

	netlink_talk(te->links, begin(te, RTM_DELLINK, link), NULL, NULL);
}

void link_name(const struct teplane *te, uint32_t ifindex, char name[IF_NAMESIZE])
{
	struct ifreq query = { .ifr_ifindex = (int)ifindex };

	if (!ioctl(mnl_socket_get_fd(te->links), SIOCGIFNAME, &query))
		memcpy(name, query.ifr_name, IF_NAMESIZE);
}
