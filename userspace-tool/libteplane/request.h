/* SPDX-License-Identifier: GPL-2.0 */
/* Writes a request, to be sent at once or as part of the open batch. */
#ifndef LIBTEPLANE_REQUEST_H
#define LIBTEPLANE_REQUEST_H

#include <errno.h>
#include <string.h>

#include "connection.h"

/* Nothing checks for space as it writes. nexthop.c bounds the only parts that repeat, and asserts
 * that they fit in this.
 */
#define REQUEST_MAX_SIZE (40 << 10)

/* The value of a macro, as part of a message. */
#define STRING(text) #text
#define NUMBER(macro) STRING(macro)

/* A request keeps its first fault until it is submitted, so its writers need not return one. */
struct request {
	struct teplane *te;
	enum teplane_cmd cmd;
	char *start, *end;
	struct {
		int code;
		const char *message;
		enum teplane_attr attr;
	} fault;
};

/* Both leave out a @device of 0. Only a change goes into an open batch. */
void request_begin_change(struct request *request, struct teplane *te, enum teplane_cmd cmd,
			  uint32_t device);
void request_begin(struct request *request, struct teplane *te, enum teplane_cmd cmd,
		   uint32_t device);
/* Begins a change to a group, a route or a label, whose caller has given enum teplane_flags. */
void request_begin_entry(struct request *request, struct teplane *te, enum teplane_cmd cmd,
			 uint32_t device, uint32_t owner, unsigned int flags);

void request_refuse(struct request *request, int code, enum teplane_attr attr, const char *message);
/* Returns 0, or else makes the request's fault the connection's error and returns that. */
int request_check(const struct request *request);
/* Sends a change, or adds it to the batch. */
int request_submit(struct request *request);
/* Sends @request now, and returns 0 or the error that it has recorded. */
int request_send(const struct request *request, uint16_t flags, netlink_reader *reader, void *data,
		 bool *interrupted);
/* Submits a change that has no attribute but its @device. */
int request_plain(struct teplane *te, enum teplane_cmd cmd, uint32_t device);
/* Deletes all of an @owner's entries of one kind. */
int request_flush(struct teplane *te, enum teplane_cmd cmd, uint32_t device, uint32_t owner);

/* Leaves out an address of size 0. */
void put_address(struct request *request, enum teplane_attr type,
		 const struct teplane_address *address);
void put_prefix(struct request *request, enum teplane_attr type, enum teplane_attr len_type,
		const struct teplane_address *prefix);

/* The rest is inline, unlike libmnl's writers, because a batch has millions of attributes. */
static inline void check_zeros(struct request *request, const uint32_t *words, size_t count)
{
	uint32_t bits = 0;

	for (size_t i = 0; i < count; i++)
		bits |= words[i];
	if (bits)
		request_refuse(request, EINVAL, TEPLANE_A_UNSPEC, "A reserved field is not zero");
}

#define check_reserved(request, object) \
	check_zeros(request, (object)->reserved, ARRAY_SIZE((object)->reserved))

static inline struct nlattr *put_header(struct request *request, uint16_t type, size_t size)
{
	struct nlattr *attr = (struct nlattr *)request->end;

	*attr = (struct nlattr){ .nla_len = NLA_HDRLEN + size, .nla_type = type };
	request->end += NLA_HDRLEN + NLA_ALIGN(size);
	return attr;
}

static inline void put_bytes(struct request *request, enum teplane_attr type, const void *bytes,
			     size_t size)
{
	char *payload = (char *)(put_header(request, type, size) + 1);

	memcpy(payload, bytes, size);
	memset(payload + size, 0, NLA_ALIGN(size) - size);
}

static inline void put_u32(struct request *request, enum teplane_attr type, uint32_t value)
{
	put_bytes(request, type, &value, sizeof(value));
}

static inline void put_u64(struct request *request, enum teplane_attr type, uint64_t value)
{
	put_bytes(request, type, &value, sizeof(value));
}

static inline void put_nonzero(struct request *request, enum teplane_attr type, uint32_t value)
{
	if (value)
		put_u32(request, type, value);
}

static inline void put_flag(struct request *request, enum teplane_attr type, bool set)
{
	if (set)
		put_header(request, type, 0);
}

static inline struct nlattr *nest_begin(struct request *request, enum teplane_attr type)
{
	return put_header(request, type | NLA_F_NESTED, 0);
}

static inline void nest_end(const struct request *request, struct nlattr *nest)
{
	nest->nla_len = request->end - (char *)nest;
}

#endif
