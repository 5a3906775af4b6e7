// SPDX-License-Identifier: GPL-2.0
#include "request.h"
#include "batch.h"
#include "error.h"

_Static_assert(HEADERS_SIZE + REQUEST_MAX_SIZE <= MESSAGE_SIZE, "a request fits in a message");

static void begin(struct request *request, struct teplane *te, enum teplane_cmd cmd, char *start)
{
	*request = (struct request){ .te = te, .cmd = cmd };
	request->start = start ?: te->message + HEADERS_SIZE;
	request->end = request->start;
}

void request_begin(struct request *request, struct teplane *te, enum teplane_cmd cmd,
		   uint32_t device)
{
	begin(request, te, cmd, NULL);
	put_nonzero(request, TEPLANE_A_DEVICE, device);
}

void request_begin_change(struct request *request, struct teplane *te, enum teplane_cmd cmd,
			  uint32_t device)
{
	char *tail = te->batch.open ? batch_reserve(&te->batch, REQUEST_MAX_SIZE) : NULL;

	begin(request, te, cmd, tail);
	if (tail) {
		nest_begin(request, TEPLANE_A_REQUEST);
		put_u32(request, TEPLANE_A_CMD, cmd);
	} else if (te->batch.open) {
		request_refuse(request, ENOMEM, TEPLANE_A_UNSPEC, "Out of memory");
	}
	put_nonzero(request, TEPLANE_A_DEVICE, device);
}

void request_begin_entry(struct request *request, struct teplane *te, enum teplane_cmd cmd,
			 uint32_t device, uint32_t owner, unsigned int flags)
{
	bool deletes = cmd == TEPLANE_CMD_GROUP_DEL || cmd == TEPLANE_CMD_ROUTE_DEL ||
		       cmd == TEPLANE_CMD_LABEL_DEL;

	request_begin_change(request, te, cmd, device);
	if (flags & ~(TEPLANE_OWN_ONLY | TEPLANE_CHECK_ONLY))
		request_refuse(request, EINVAL, TEPLANE_A_UNSPEC, "Unknown flags");
	if ((flags & TEPLANE_CHECK_ONLY) && (deletes || te->batch.open))
		request_refuse(request, EINVAL, TEPLANE_A_CHECK_ONLY,
			       "A deletion, or a part of a batch, cannot be checked alone");
	put_flag(request, TEPLANE_A_CHECK_ONLY, flags & TEPLANE_CHECK_ONLY);
	if (flags & TEPLANE_OWN_ONLY)
		put_u32(request, TEPLANE_A_IF_OWNER, owner);
	if (!deletes)
		put_nonzero(request, TEPLANE_A_OWNER, owner);
}

void request_refuse(struct request *request, int code, enum teplane_attr attr, const char *message)
{
	if (request->fault.code)
		return;
	request->fault.code = code;
	request->fault.message = message;
	request->fault.attr = attr;
}

int request_check(const struct request *request)
{
	if (!request->fault.code)
		return 0;
	error_set(request->te, request->fault.code, request->fault.message);
	request->te->failure.error.attr = request->fault.attr;
	return -request->fault.code;
}

int request_send(const struct request *request, uint16_t flags, netlink_reader *reader, void *data,
		 bool *interrupted)
{
	struct teplane *te = request->te;
	struct netlink_outcome outcome;
	int err = request_check(request) ?: connection_check_idle(te);

	if (err)
		return err;
	outcome = connection_talk(te, request->cmd, flags, request->end, reader, data);
	if (interrupted)
		*interrupted = outcome.interrupted;
	if (!outcome.error)
		return 0;
	error_set(te, outcome.error, outcome.message);
	if (outcome.offset < sizeof(te->message))
		error_locate(te, request->start, request->end, te->message + outcome.offset);
	return -outcome.error;
}

int request_submit(struct request *request)
{
	enum teplane_cmd cmd = request->cmd;
	struct teplane *te = request->te;

	if (!te->batch.open)
		return request_send(request, 0, NULL, NULL, NULL);
	if (cmd == TEPLANE_CMD_LOAD_REPORT || cmd == TEPLANE_CMD_STATION_FLUSH ||
	    cmd == TEPLANE_CMD_STATS_RESET)
		request_refuse(request, EINVAL, TEPLANE_A_UNSPEC, "This cannot be part of a batch");
	if (request_check(request))
		return batch_spoil(te);
	nest_end(request, (struct nlattr *)request->start);
	batch_add(&te->batch, request->end - request->start);
	return 0;
}

int request_plain(struct teplane *te, enum teplane_cmd cmd, uint32_t device)
{
	struct request request;

	request_begin_change(&request, te, cmd, device);
	return request_submit(&request);
}

int request_flush(struct teplane *te, enum teplane_cmd cmd, uint32_t device, uint32_t owner)
{
	struct request request;

	request_begin_change(&request, te, cmd, device);
	put_u32(&request, TEPLANE_A_OWNER, owner);
	return request_submit(&request);
}

void put_address(struct request *request, enum teplane_attr type,
		 const struct teplane_address *address)
{
	/* A constant size lets the compiler do without a call to memcpy(). */
	if (address->size == 4)
		put_bytes(request, type, address->bytes, 4);
	else if (address->size == 16)
		put_bytes(request, type, address->bytes, 16);
	else if (address->size)
		request_refuse(request, EINVAL, type, "An address is 4 or 16 bytes long");
}

void put_prefix(struct request *request, enum teplane_attr type, enum teplane_attr len_type,
		const struct teplane_address *prefix)
{
	if (!prefix->size && prefix->len)
		request_refuse(request, EINVAL, type, "A prefix has a length but no address");
	put_address(request, type, prefix);
	if (prefix->size)
		put_u32(request, len_type, prefix->len);
}
