// SPDX-License-Identifier: GPL-2.0
#include <linux/rtnetlink.h>
#include <net/netlink.h>

#include "listener.h"

#define TE_LISTENER_GROUPS \
	(BIT(RTNLGRP_IPV4_ROUTE - 1) | BIT(RTNLGRP_IPV6_ROUTE - 1) | BIT(RTNLGRP_IPV4_RULE - 1) | \
	 BIT(RTNLGRP_IPV6_RULE - 1) | BIT(RTNLGRP_IPV4_NETCONF - 1))

/* Binds to a random port ID. Autobind would choose the caller's process ID, which a later process
 * with that ID may expect to be free.
 */
static int te_socket_bind(struct socket *socket, u32 groups)
{
	struct sockaddr_nl addr = { AF_NETLINK, .nl_groups = groups };
	int err;

	do {
		addr.nl_pid = get_random_u32() | BIT(31);
		err = kernel_bind(socket, (struct sockaddr_unsized *)&addr, sizeof(addr));
	} while (err == -EADDRINUSE);
	return err;
}

/* This runs in the task that has made the change, so the mirror knows before that task returns. The
 * lock keeps the messages of several tasks in order.
 */
static void te_listener_ready(struct sock *sk)
{
	const struct te_listener *listener = sk->sk_user_data;
	struct sk_buff *skb;

	spin_lock_bh(&sk->sk_lock.slock);
	while ((skb = skb_dequeue(&sk->sk_receive_queue))) {
		/* The namespace's root user can send to the groups too, but not from port ID 0. */
		if (!NETLINK_CB(skb).portid && nlmsg_ok(nlmsg_hdr(skb), skb->len))
			listener->handle(sock_net(sk), nlmsg_hdr(skb));
		consume_skb(skb);
	}
	spin_unlock_bh(&sk->sk_lock.slock);
}

/* The kernel had no memory for a message. It may say so with interrupts off. */
static void te_listener_error(struct sock *sk)
{
	struct te_listener *listener = sk->sk_user_data;

	queue_work(system_dfl_wq, &listener->overrun);
}

static void te_listener_overrun(struct work_struct *work)
{
	const struct te_listener *listener = container_of(work, struct te_listener, overrun);
	struct msghdr msg = {};

	/* The socket gets no more messages until its error has been read, with its queue empty. */
	te_listener_ready(listener->socket->sk);
	kernel_recvmsg(listener->socket, &msg, NULL, 0, 0, MSG_DONTWAIT);
	listener->handle(sock_net(listener->socket->sk), NULL);
}

int te_listener_open(struct te_listener *listener, struct net *net)
{
	struct sock *sk;
	int err;

	INIT_WORK(&listener->overrun, te_listener_overrun);
	err = sock_create_kern(net, AF_NETLINK, SOCK_RAW, NETLINK_ROUTE, &listener->socket);
	if (err)
		return err;
	sk = listener->socket->sk;
	sk->sk_user_data = listener;
	sk->sk_data_ready = te_listener_ready;
	sk->sk_error_report = te_listener_error;
	err = te_socket_bind(listener->socket, TE_LISTENER_GROUPS);
	if (err) {
		sock_release(listener->socket);
		listener->socket = NULL;
	}
	return err;
}

void te_listener_close(struct te_listener *listener)
{
	struct sockaddr_nl addr = { AF_NETLINK };

	if (!listener->socket)
		return;
	/* Leaving the groups waits for the broadcasts that are under way. */
	kernel_getsockname(listener->socket, (struct sockaddr *)&addr);
	addr.nl_groups = 0;
	kernel_bind(listener->socket, (struct sockaddr_unsized *)&addr, sizeof(addr));
	cancel_work_sync(&listener->overrun);
	sock_release(listener->socket);
	listener->socket = NULL;
}

static int te_dump_send(struct socket *socket, u16 type, u16 flags, u32 table)
{
	struct {
		struct nlmsghdr header;
		struct rtmsg route;
		struct nlattr attr;
		u32 table;
	} request = {
		.header = { sizeof(request), type, NLM_F_REQUEST | flags },
		.route.rtm_family = AF_INET,
		.attr = { nla_attr_size(sizeof(table)), RTA_TABLE },
		.table = table,
	};
	struct kvec vec = { &request, sizeof(request) };
	struct msghdr msg = {};

	return min(kernel_sendmsg(socket, &msg, &vec, 1, sizeof(request)), 0);
}

/* Starts a dump of one IPv4 table. The kernel makes the first part before this returns. */
int te_dump_request(struct socket *socket, u32 table)
{
	return te_dump_send(socket, RTM_GETROUTE, NLM_F_DUMP, table);
}

/* Returns the length of the part that it has put in @buffer. The kernel makes the next part before
 * this returns.
 */
int te_dump_read(struct socket *socket, void *buffer)
{
	struct kvec vec = { buffer, TE_DUMP_SIZE };
	struct msghdr msg = {};
	int len;

	len = kernel_recvmsg(socket, &msg, &vec, 1, TE_DUMP_SIZE, MSG_DONTWAIT);
	return msg.msg_flags & MSG_TRUNC ? -EMSGSIZE : len;
}

/* Otherwise a dump has every table, and each next hop's cached exceptions too. */
static int te_dump_set_strict(struct socket *socket)
{
	int on = 1;

	return socket->ops->setsockopt(socket, SOL_NETLINK, NETLINK_GET_STRICT_CHK,
				       KERNEL_SOCKPTR(&on), sizeof(on));
}

struct socket *te_dump_open(struct net *net, void *buffer)
{
	struct socket *socket;
	int err;

	err = sock_create_kern(net, AF_NETLINK, SOCK_RAW, NETLINK_ROUTE, &socket);
	if (err)
		return ERR_PTR(err);
	/* Only the kernel can send to a socket that is connected to it. A dump's parts are as
	 * large as the largest read so far, so an acknowledgment is read first.
	 */
	err = te_dump_set_strict(socket) ?: te_socket_bind(socket, 0) ?:
	      kernel_connect(socket, (struct sockaddr_unsized *)&(struct sockaddr_nl){ AF_NETLINK },
			     sizeof(struct sockaddr_nl), 0) ?:
	      te_dump_send(socket, NLMSG_NOOP, NLM_F_ACK, 0) ?:
	      min(te_dump_read(socket, buffer), 0);
	if (err)
		sock_release(socket);
	return err ? ERR_PTR(err) : socket;
}
