// SPDX-License-Identifier: GPL-2.0
#include <linux/rtnetlink.h>
#include <linux/sizes.h>
#include <net/netlink.h>

#include "listener.h"

#define TE_LISTENER_QUEUE SZ_1M

/* Binds to a random port ID. Autobind would choose the caller's process ID, which a later process
 * with that ID may expect to be free.
 */
static int te_listener_bind(struct socket *socket)
{
	struct sockaddr_nl addr = { AF_NETLINK, .nl_groups = BIT(RTNLGRP_IPV6_ROUTE - 1) };
	int err;

	do {
		addr.nl_pid = get_random_u32() | BIT(31);
		err = kernel_bind(socket, (struct sockaddr_unsized *)&addr, sizeof(addr));
	} while (err == -EADDRINUSE);
	return err;
}

struct socket *te_listener_open(struct net *net, void (*wake)(struct sock *sk))
{
	struct socket *socket;
	int err;

	err = sock_create_kern(net, AF_NETLINK, SOCK_RAW, NETLINK_ROUTE, &socket);
	if (err)
		return ERR_PTR(err);
	socket->sk->sk_rcvbuf = TE_LISTENER_QUEUE;
	socket->sk->sk_data_ready = wake;
	socket->sk->sk_error_report = wake;
	err = te_listener_bind(socket);
	if (err)
		sock_release(socket);
	return err ? ERR_PTR(err) : socket;
}

int te_listener_read(struct socket *socket, struct te_prefix *prefix)
{
	/* The table and the destination come first in a message, so the rest may be truncated. */
	struct {
		struct nlmsghdr header;
		struct rtmsg route;
		u8 attrs[64];
	} head;
	struct kvec vec = { &head, sizeof(head) };
	struct in6_addr dst = {};
	struct msghdr msg = {};
	const struct nlattr *attr;
	int len;

	len = kernel_recvmsg(socket, &msg, &vec, 1, sizeof(head), MSG_DONTWAIT);
	if (len < 0)
		return len;
	/* Validate the message: the namespace's root user can send to the group too. */
	len -= offsetof(typeof(head), attrs);
	if (len < 0 || head.route.rtm_table != RT_TABLE_MAIN || head.route.rtm_dst_len > 128)
		return -ENOMSG;

	attr = nla_find((const struct nlattr *)head.attrs, len, RTA_DST);
	if (attr)
		nla_memcpy(&dst, attr, sizeof(dst));
	*prefix = te_prefix_make(te_addr_from_ipv6(&dst), head.route.rtm_dst_len);
	return 0;
}
