/* SPDX-License-Identifier: GPL-2.0 */
/* Reads attributes. One that is absent, or of the wrong size, reads as 0. */
#ifndef LIBTEPLANE_REPLY_H
#define LIBTEPLANE_REPLY_H

#include <net/if.h>

#include "connection.h"

/* The attributes of a message or of a nest. */
struct reply {
	const struct nlattr *attrs[TEPLANE_A_MAX + 1]; /* the last of each type */
	const char *start, *end;
	struct storage *storage;
};

void reply_init(struct reply *reply, const void *start, size_t size, struct storage *storage);
void reply_init_message(struct reply *reply, const struct nlmsghdr *message,
			struct storage *storage);
/* Moves @nest to the next nest of @type, or to the first if nest->end is NULL. */
bool reply_next_nest(const struct reply *reply, enum teplane_attr type, struct reply *nest);

/* Copies the payload if it has @size bytes, and says whether it had. */
bool reply_copy(const struct reply *reply, enum teplane_attr type, void *to, size_t size);
uint32_t reply_u32(const struct reply *reply, enum teplane_attr type);
uint64_t reply_u64(const struct reply *reply, enum teplane_attr type);
/* Its length is that of a prefix with this one address. */
struct teplane_address reply_address(const struct reply *reply, enum teplane_attr type);
struct teplane_address reply_prefix(const struct reply *reply, enum teplane_attr type,
				    enum teplane_attr len_type);
struct teplane_traffic reply_rx(const struct reply *reply);
struct teplane_traffic reply_tx(const struct reply *reply);
void reply_name(const struct reply *reply, char name[IF_NAMESIZE]);

#endif
