// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <signal.h>
#include <sys/capability.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "privilege.h"

#define THE_FILE UINT8_MAX

/* The daemon can ask only for what the protocols have registered, each by its index. */
struct request {
	uint8_t protocol, kind;
};

/* An errno value, or 0 and a descriptor. */
struct reply {
	int error;
	struct iovec vector;
	struct msghdr message;
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
};

static void reply_init(struct reply *reply)
{
	*reply = (struct reply){
		.vector = { &reply->error, sizeof(reply->error) },
		.message = { .msg_iov = &reply->vector,
			     .msg_iovlen = 1,
			     .msg_control = reply->control,
			     .msg_controllen = sizeof(reply->control) },
	};
}

/* It may never have had some of them, and then fails where one is needed. */
static int keep_only(const cap_value_t *kept, int count)
{
	cap_t had = cap_get_proc(), set = cap_init();
	int failed = !had || !set;

	for (int i = 0; i < count && !failed; i++) {
		cap_flag_value_t value;

		failed = cap_get_flag(had, kept[i], CAP_PERMITTED, &value) ||
			 cap_set_flag(set, CAP_PERMITTED, 1, &kept[i], value) ||
			 cap_set_flag(set, CAP_EFFECTIVE, 1, &kept[i], value);
	}
	failed = failed || cap_set_proc(set);
	cap_free(had);
	cap_free(set);
	return failed || prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
}

static int open_socket(const struct socket_kind *kind)
{
	int type = kind->protocol == IPPROTO_UDP ? SOCK_DGRAM : SOCK_RAW;

	return socket(kind->family, type | SOCK_NONBLOCK, kind->protocol);
}

static int open_for(const struct config *config, struct request request)
{
	if (request.protocol == THE_FILE)
		return open(config->file, O_RDONLY | O_NONBLOCK | O_NOCTTY);
	for (int i = 0; config->protocols[i]; i++) {
		const struct socket_kind *kinds = config->protocols[i]->sockets;

		for (int j = 0; kinds && kinds[j].family; j++)
			if (i == request.protocol && j == request.kind)
				return open_socket(&kinds[j]);
	}
	errno = EINVAL;
	return -1;
}

/* It ends when the daemon does. Signals to their group are for the daemon. */
static void serve(int socket, const struct config *config)
{
	static const cap_value_t kept[] = { CAP_DAC_READ_SEARCH, CAP_NET_RAW };
	struct request request;

	signal(SIGHUP, SIG_IGN);
	signal(SIGINT, SIG_IGN);
	prctl(PR_SET_NAME, "tesigd-file");
	if (keep_only(kept, sizeof(kept) / sizeof(*kept)))
		return;
	while (read(socket, &request, sizeof(request)) == sizeof(request)) {
		int fd = open_for(config, request), error = fd < 0 ? errno : 0;
		struct cmsghdr *header;
		struct reply reply;

		reply_init(&reply);
		reply.error = error;
		header = CMSG_FIRSTHDR(&reply.message);
		*header = (struct cmsghdr){ .cmsg_len = CMSG_LEN(sizeof(fd)),
					    .cmsg_level = SOL_SOCKET,
					    .cmsg_type = SCM_RIGHTS };
		memcpy(CMSG_DATA(header), &fd, sizeof(fd));
		if (fd < 0)
			reply.message.msg_controllen = 0;
		sendmsg(socket, &reply.message, MSG_NOSIGNAL);
		if (fd >= 0)
			close(fd);
	}
}

int privilege_start_helper(struct daemon *daemon)
{
	int ends[2];
	pid_t child = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) ?: fork();

	if (child < 0)
		return refused("cannot start a process: %s", strerror(errno));
	close(ends[!!child]);
	daemon->helper = ends[0];
	if (child)
		return STATUS_DONE;
	serve(ends[1], daemon->router.config);
	_exit(0);
}

static int ask(const struct daemon *daemon, struct request request)
{
	struct reply reply;
	ssize_t size;
	int fd;

	reply_init(&reply);
	errno = EPIPE;
	size = TEMP_FAILURE_RETRY(send(daemon->helper, &request, sizeof(request), MSG_NOSIGNAL));
	if (size < 1 ||
	    TEMP_FAILURE_RETRY(recvmsg(daemon->helper, &reply.message, MSG_CMSG_CLOEXEC)) < 1)
		return -1;
	errno = reply.error ?: EMFILE;
	if (!CMSG_FIRSTHDR(&reply.message))
		return -1;
	memcpy(&fd, CMSG_DATA((struct cmsghdr *)reply.control), sizeof(fd));
	return fd;
}

int privilege_open_file(const struct daemon *daemon)
{
	return ask(daemon, (struct request){ THE_FILE, 0 });
}

int privilege_open_socket(const struct daemon *daemon, int protocol, int kind)
{
	return ask(daemon, (struct request){ protocol, kind });
}

static int become(const struct passwd *user)
{
	return prctl(PR_SET_KEEPCAPS, 1, 0, 0, 0) ||
	       setresgid(user->pw_gid, user->pw_gid, user->pw_gid) || setgroups(0, NULL) ||
	       setresuid(user->pw_uid, user->pw_uid, user->pw_uid);
}

/* Capabilities are a thread's own, so there must be no other thread yet. */
int privilege_drop(const char *name)
{
	const struct passwd *user = getpwnam(name);

	if (!user)
		return bad_usage("there is no user %s; name another with -u", name);
	for (cap_value_t value = 0; value < cap_max_bits(); value++)
		cap_drop_bound(value);
	/* EINVAL is a user namespace that does not have the user. */
	if (!geteuid() && user->pw_uid && become(user) && errno != EINVAL)
		return refused("cannot become %s: %s; name another user with -u", name,
			       strerror(errno));
	if (keep_only(&(cap_value_t){ CAP_NET_ADMIN }, 1))
		return refused("cannot drop privileges: %s", strerror(errno));
	return STATUS_DONE;
}
