// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "connection.h"
#include "error.h"
#include "family.h"

/* All are opened now, as the thread may be in another namespace by the time that one is needed. */
static int connect_sockets(struct teplane *te)
{
	int family;

	te->generic = netlink_open(NETLINK_GENERIC);
	te->links = te->generic ? netlink_open(NETLINK_ROUTE) : NULL;
	te->listener = te->links ? netlink_open(NETLINK_GENERIC) : NULL;
	if (!te->listener)
		return -errno;
	family = family_find(te->generic, NULL);
	if (family < 0)
		return family;
	te->family = family;
	return 0;
}

struct teplane *teplane_open(void)
{
	struct teplane *te = calloc(1, sizeof(*te));
	int err;

	if (!te)
		return NULL;
	error_set(te, 0, NULL);
	err = connect_sockets(te);
	if (!err)
		return te;
	teplane_close(te);
	errno = -err;
	return NULL;
}

void teplane_close(struct teplane *te)
{
	if (!te)
		return;
	teplane_batch_abort(te);
	free(te->subscription);
	if (te->listener)
		mnl_socket_close(te->listener);
	if (te->links)
		mnl_socket_close(te->links);
	if (te->generic)
		mnl_socket_close(te->generic);
	free(te);
}

struct netlink_outcome connection_talk(struct teplane *te, enum teplane_cmd cmd, uint16_t flags,
				       const char *end, netlink_reader *reader, void *data)
{
	struct nlmsghdr *message = mnl_nlmsg_put_header(te->message);
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(message, sizeof(*header));
	struct netlink_outcome outcome;

	header->cmd = cmd;
	header->version = TEPLANE_GENL_VERSION;
	message->nlmsg_type = te->family;
	message->nlmsg_flags = flags;
	message->nlmsg_seq = ++te->sequence;
	message->nlmsg_len = end - te->message;
	outcome = netlink_talk(te->generic, message, reader, data);
	/* This is all that generic netlink says of a command that a family lacks. */
	if (outcome.error == EOPNOTSUPP && !*outcome.message)
		snprintf(outcome.message, sizeof(outcome.message),
			 "Not supported; the loaded module may be older than this program");
	if (outcome.error == EINVAL && !strcmp(outcome.message, "Unknown attribute type"))
		snprintf(outcome.message, sizeof(outcome.message),
			 "Unknown setting; the loaded module may be older than this program");
	return outcome;
}

int connection_check_idle(struct teplane *te)
{
	if (te->listing)
		return error_set(te, EBUSY, "The connection is in the middle of a listing");
	return 0;
}
