/* SPDX-License-Identifier: GPL-2.0 */
/* A message of the module, or a nest in one. A request that has not been sent can pose as one. */
#ifndef TECTL_REPLY_H
#define TECTL_REPLY_H

#include <teplane.h>

#include "lib/netlink.h"
#include "lib/value.h"

struct request;

struct reply {
	const void *start; /* of its attributes */
	const void *end;
	const struct request *unsent;
	void *context; /* the request's */
	const struct nlattr *attrs[TEPLANE_A_MAX + 1];
};

typedef void reply_reader(const struct reply *reply);

void reply_init(struct reply *reply, const struct nlmsghdr *message);
/* Moves @nest, which starts zeroed, to the next nest of @type in @reply. */
bool reply_next_nest(const struct reply *reply, enum teplane_attr type, struct reply *nest);
uint32_t reply_u32(const struct reply *reply, enum teplane_attr type);
uint32_t reply_u32_or(const struct reply *reply, enum teplane_attr type, uint32_t fallback);
uint64_t reply_u64(const struct reply *reply, enum teplane_attr type);
struct teplane_address reply_address(const struct reply *reply, enum teplane_attr type);
/* Good until the next call. */
const char *reply_interface(const struct reply *reply, enum teplane_attr type);

#endif
