// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/pkt_sched.h>
#include <linux/rtnetlink.h>
#include <string.h>
#include <sys/ioctl.h>

#include "lib/netlink.h"
#include "lib/report.h"
#include "node.h"
#include "queue.h"

struct dump {
	const struct lab *lab;
	const struct router *router;
	struct queue *queues;
	struct mnl_socket *socket;
};

static struct queue *queue_of(const struct dump *dump, int ifindex)
{
	struct ifreq request = { .ifr_ifindex = ifindex };

	if (ioctl(mnl_socket_get_fd(dump->socket), SIOCGIFNAME, &request))
		return NULL;
	list_for_each(end, &dump->router->ends)
		if (!strcmp((*end)->port, request.ifr_name))
			return &dump->queues[*end - dump->lab->ends.at];
	return NULL;
}

static void read_qdisc(const struct nlmsghdr *reply, void *data)
{
	const struct tcmsg *header = mnl_nlmsg_get_payload(reply);
	const struct nlattr *attrs[TCA_MAX + 1];
	struct queue *queue = queue_of(data, header->tcm_ifindex);
	struct tc_stats stats;

	netlink_index_message(reply, sizeof(*header), attrs, TCA_MAX + 1);
	if (!queue || header->tcm_parent != TC_H_ROOT || !attrs[TCA_STATS] ||
	    mnl_attr_get_payload_len(attrs[TCA_STATS]) < sizeof(stats))
		return;
	memcpy(&stats, mnl_attr_get_payload(attrs[TCA_STATS]), sizeof(stats));
	*queue = (struct queue){ stats.bytes, stats.drops, stats.qlen };
}

static int read_router(struct dump *dump)
{
	_Alignas(struct nlmsghdr) char buffer[64] = { 0 };
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	int error;

	mnl_nlmsg_put_extra_header(request, sizeof(struct tcmsg));
	request->nlmsg_type = RTM_GETQDISC;
	request->nlmsg_flags = NLM_F_DUMP;

	if (node_enter(dump->router->key))
		return STATUS_REFUSED;
	dump->socket = netlink_open(NETLINK_ROUTE);
	error = dump->socket ? netlink_talk(dump->socket, request, read_qdisc, dump).error : errno;
	if (dump->socket)
		mnl_socket_close(dump->socket);
	node_leave();
	if (error)
		return refused("cannot read the queues of %s: %s", dump->router->key,
			       strerror(error));
	return STATUS_DONE;
}

int queues_read(const struct lab *lab, struct queue *queues)
{
	list_for_each(router, &lab->routers)
		if (read_router(&(struct dump){ .lab = lab, .router = router, .queues = queues }))
			return STATUS_REFUSED;
	return STATUS_DONE;
}
