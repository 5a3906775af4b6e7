/* SPDX-License-Identifier: GPL-2.0 */
/* A protocol's socket. It hears only the links that are up. */
#ifndef TESIGD_RAW_H
#define TESIGD_RAW_H

#include "base/bytes.h"
#include "link.h"

struct datagram {
	struct link *link;
	struct in6_addr src, dst;
	int hop_limit;
	struct span payload;
};

/* Returns -1 after reporting why. */
int raw_open(int protocol, const char *name);
/* To be called when a link has come up or gone down. */
void raw_follow_links(int fd);
void raw_join(int fd, struct link *link, const struct in6_addr *group, bool join);

/* Hands on some of what is waiting. */
void raw_receive(int fd, void (*receiver)(const struct datagram *datagram));
/* @to is on the link. */
void raw_send(int fd, struct link *link, const struct in6_addr *to, struct span bytes);

#endif
