/* SPDX-License-Identifier: GPL-2.0 */
/* All that the library keeps between calls. */
#ifndef LIBTEPLANE_CONNECTION_H
#define LIBTEPLANE_CONNECTION_H

#include <linux/genetlink.h>

#include "lib/netlink.h"
#include "libteplane.h"

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))

/* Where the attributes of a message begin. */
#define HEADERS_SIZE (NLMSG_HDRLEN + GENL_HDRLEN)
#define MESSAGE_SIZE (HEADERS_SIZE + (60 << 10))

struct failure {
	struct teplane_error error;
	char message[NETLINK_MESSAGE_SIZE];
};

/* Its requests lie end to end in @bytes, each as the nest that BATCH_APPEND carries. */
struct batch {
	bool open;
	char *bytes;
	size_t size, capacity;
	size_t *offsets; /* in @bytes, of each request */
	size_t count, max_count;
	struct failure failure; /* the first, which the commit repeats */
};

/* What the object that a reader is given points to. */
struct storage {
	struct teplane_nexthop hops[TEPLANE_MAX_HOPS];
	struct teplane_operation ops[TEPLANE_MAX_GROUP_OPS];
};

struct teplane {
	struct mnl_socket *generic;
	struct mnl_socket *links;	   /* rtnetlink */
	struct mnl_socket *listener;	   /* for events */
	struct subscription *subscription; /* NULL until events are open */
	uint16_t family;
	uint32_t sequence;
	bool listing; /* a reader is running, and more replies may be waiting in @generic */
	struct failure failure;
	struct batch batch;
	struct storage storage;
	_Alignas(struct nlmsghdr) char message[MESSAGE_SIZE];
};

/* Sends the attributes that lie in te->message, from HEADERS_SIZE to @end. */
struct netlink_outcome connection_talk(struct teplane *te, enum teplane_cmd cmd, uint16_t flags,
				       const char *end, netlink_reader *reader, void *data);
/* Refuses to go on if the reader of a listing has called the library. */
int connection_check_idle(struct teplane *te);

#endif
