/* SPDX-License-Identifier: GPL-2.0 */
/* Requests to the kernel, with their extended acknowledgements. This is part of libteplane too, so
 * it must print nothing and keep no state.
 */
#ifndef TE_NETLINK_H
#define TE_NETLINK_H

#include <libmnl/libmnl.h>
#include <stdbool.h>
#include <stdint.h>

#define NETLINK_BUFFER_SIZE 65536
#define NETLINK_MESSAGE_SIZE 256

struct netlink_outcome {
	int error;	  /* an errno value, or 0 */
	bool interrupted; /* the table changed during the dump */
	uint32_t offset;  /* of the attribute at fault in the request, or 0 */
	char message[NETLINK_MESSAGE_SIZE];
};

typedef void netlink_reader(const struct nlmsghdr *reply, void *data);

/* Returns NULL with errno set. */
struct mnl_socket *netlink_open(int protocol);

/* Sends @request and gives each reply to @reader, which may be NULL. A caller that keeps its socket
 * after a failure sets nlmsg_seq, so that replies to an earlier request are passed over.
 */
struct netlink_outcome netlink_talk(struct mnl_socket *socket, struct nlmsghdr *request,
				    netlink_reader *reader, void *data);

/* Files attributes by type, and passes over those of a later version. */
void netlink_index(const void *start, size_t size, const struct nlattr **attrs, unsigned int count);
void netlink_index_message(const struct nlmsghdr *message, size_t header_size,
			   const struct nlattr **attrs, unsigned int count);

#endif
