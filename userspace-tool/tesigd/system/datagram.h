/* SPDX-License-Identifier: GPL-2.0 */
/* Datagrams through a socket of either family, with their addresses and their interfaces. */
#ifndef TESIGD_SYSTEM_DATAGRAM_H
#define TESIGD_SYSTEM_DATAGRAM_H

#include "tesigd/core/system.h"

/* Has the kernel tell what datagram_receive() needs, and binds a UDP socket. Returns 0 or -1. */
int datagram_set_up(int fd, const struct socket_kind *kind);
/* Its payload is in @buffer. Returns its interface's index, or 0 if none is waiting. */
int datagram_receive(int fd, const struct socket_kind *kind, struct buffer buffer,
		     struct datagram *datagram);
/* These two are as in struct system. */
int datagram_send(int fd, const struct socket_kind *kind, const struct datagram *datagram,
		  const struct in6_addr *via);
int datagram_join(int fd, int ifindex, const struct in6_addr *group, bool join);

static inline int set_option(int fd, int level, int name, int value)
{
	return setsockopt(fd, level, name, &value, sizeof(value));
}

#endif
