/* SPDX-License-Identifier: GPL-2.0 */
/* The FIB notifiers miss some IPv6 changes: a multipath route that is deleted by way of a later
 * sibling, and a route that rivals the first of its metric. rtnetlink tells of those, so this
 * listens as a routing daemon would.
 */
#ifndef _TE_FIBSYNC_LISTENER_H
#define _TE_FIBSYNC_LISTENER_H

#include <net/sock.h>

#include "route/prefix.h"

/* @wake is called in any context when there is something to read. End it with sock_release(). */
struct socket *te_listener_open(struct net *net, void (*wake)(struct sock *sk));
/* Takes one message, and gives the prefix of the main table that it is about. Else returns -ENOMSG,
 * -EAGAIN at the end, or another error if messages were lost.
 */
int te_listener_read(struct socket *socket, struct te_prefix *prefix);

#endif
