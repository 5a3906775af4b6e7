// SPDX-License-Identifier: GPL-2.0
/* Takes the place of tesigd's link.c, which asks the kernel. */
#include "links.h"
#include "tesigd/raw.h"

struct link sides[2];
struct link *links[LINK_SLOTS] = { &sides[0], &sides[1] };

struct link *link_find(int ifindex)
{
	return ifindex == 1 || ifindex == 2 ? &sides[ifindex - 1] : NULL;
}

uint64_t link_room(const struct link *link)
{
	return link->config.reservable - link->reserved;
}

void link_announce(struct link *link, enum link_event event)
{
	for (const struct protocol *const *protocol = protocols; *protocol; protocol++)
		(*protocol)->hear_of(link, event);
}

void link_complain(struct link *link, const char *format, ...)
{
	(void)link, (void)format;
}

void links_look(bool ports)
{
	(void)ports;
}

/* The rest of raw.c is replaced by each fuzzer, which checks what its protocol sends. */
void raw_follow_links(int fd)
{
	(void)fd;
}
