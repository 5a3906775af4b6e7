/* SPDX-License-Identifier: GPL-2.0 */
/* The mirror's sockets. It talks to rtnetlink as a routing daemon would.
 *
 * A FIB notifier would not do. Registering one dumps every table in a single step, and fails if a
 * route changes meanwhile, as one always does on a router with a full table.
 */
#ifndef _TE_FIBSYNC_LISTENER_H
#define _TE_FIBSYNC_LISTENER_H

#include <linux/sizes.h>
#include <net/sock.h>

/* The most that one read of a dump returns. */
#define TE_DUMP_SIZE SZ_32K

struct te_listener {
	/* Any context but a hard interrupt. @message is NULL if some have been lost. */
	void (*handle)(struct net *net, const struct nlmsghdr *message);
	struct socket *socket;		/* NULL until it is open */
	struct work_struct overrun;
};

/* All without RTNL. A dump's socket is closed with sock_release(). */
int te_listener_open(struct te_listener *listener, struct net *net);
void te_listener_close(struct te_listener *listener);
struct socket *te_dump_open(struct net *net, void *buffer);
int te_dump_request(struct socket *socket, u32 table);
int te_dump_read(struct socket *socket, void *buffer);

#endif
