/* SPDX-License-Identifier: GPL-2.0 */
/* The FIB notifiers miss some IPv6 changes: a multipath route that is deleted through a sibling
 * other than the first, and a route that is added with the same metric as the prefix's first route.
 * rtnetlink announces those, so we also listen on a socket, as a routing daemon would.
 */
#ifndef _TE_FIBSYNC_LISTENER_H
#define _TE_FIBSYNC_LISTENER_H

#include <net/sock.h>

#include "route/prefix.h"

/* @wake is called in any context when there is something to read. Close the socket with
 * sock_release().
 */
struct socket *te_listener_open(struct net *net, void (*wake)(struct sock *sk));
/* Reads one message, and sets @prefix to the main-table prefix that it is about. Returns -ENOMSG
 * for any other message, -EAGAIN if none is left, or another error if messages were lost.
 */
int te_listener_read(struct socket *socket, struct te_prefix *prefix);

#endif
