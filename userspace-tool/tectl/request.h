/* SPDX-License-Identifier: GPL-2.0 */
/* A request to the module. It is built while its command is parsed, and names
 * are looked up only when it is sent, so bad usage is found without the kernel.
 */
#ifndef TECTL_REQUEST_H
#define TECTL_REQUEST_H

#include "reply.h"

/* Neither done nor reported, for a request that @may_wait. */
#define STATUS_LATER (-1)

/* An attribute, and the user's word for it, for when the kernel refuses it. */
struct mention {
	struct nlattr *attr;
	const char *what;
	const char *word;
	bool is_interface;
};

struct request {
	struct nlmsghdr *message;
	const char *device; /* NULL for the current one */
	bool all_devices;
	bool may_wait; /* it can be made again if something is in use, or changes under it */
	void *context; /* for the reader of its replies */
	unsigned int mention_count;
	struct mention mentions[3 * TEPLANE_MAX_HOPS + TEPLANE_MAX_GROUP_OPS + 8];
	_Alignas(struct nlmsghdr) char buffer[NETLINK_BUFFER_SIZE];
};

void request_init(struct request *request, enum teplane_cmd cmd);
void request_put_u32(struct request *request, enum teplane_attr type, uint32_t value);
void request_put_interface(struct request *request, enum teplane_attr type, const char *name);
/* The next attribute that is put stands for @word. @what, which may be "", goes before it. */
void request_mention(struct request *request, const char *what, const char *word);
/* Puts @value unless the attribute is there. */
void request_put_default(struct request *request, enum teplane_attr type, uint32_t value);
void request_view(const struct request *request, struct reply *view);

/* These return an enum status. */
int request_send(struct request *request);
int request_dump(struct request *request, reply_reader *reader);
/* Prints a list, in which @printer fills one entry for each reply. */
int request_show(struct request *request, reply_reader *printer);

#endif
