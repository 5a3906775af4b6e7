// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <signal.h>
#include <string.h>
#include <sys/capability.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/report.h"
#include "privilege.h"

/* An errno value, or 0 and a descriptor. */
struct answer {
	int error;
	struct iovec vector;
	struct msghdr message;
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
};

static int opener;

static void answer_init(struct answer *answer)
{
	*answer = (struct answer){
		.vector = { &answer->error, sizeof(answer->error) },
		.message = { .msg_iov = &answer->vector,
			     .msg_iovlen = 1,
			     .msg_control = answer->control,
			     .msg_controllen = sizeof(answer->control) },
	};
}

static int keep_only(cap_value_t kept)
{
	cap_t set = cap_init();
	int failed = !set || cap_set_flag(set, CAP_PERMITTED, 1, &kept, CAP_SET) ||
		     cap_set_flag(set, CAP_EFFECTIVE, 1, &kept, CAP_SET);

	/* It may never have had that one, and then fails where it is needed. */
	if (!failed && cap_set_proc(set))
		failed = cap_clear(set) || cap_set_proc(set);
	cap_free(set);
	return failed || prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
}

/* It ends when the daemon does. Signals to their group are for the daemon. */
static void serve(int socket, const char *path)
{
	char request;

	signal(SIGHUP, SIG_IGN);
	signal(SIGINT, SIG_IGN);
	prctl(PR_SET_NAME, "tesigd-file");
	if (keep_only(CAP_DAC_READ_SEARCH))
		return;
	while (read(socket, &request, 1) == 1) {
		int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY);
		struct cmsghdr *header;
		struct answer answer;

		answer_init(&answer);
		answer.error = fd < 0 ? errno : 0;
		header = CMSG_FIRSTHDR(&answer.message);
		*header = (struct cmsghdr){ .cmsg_len = CMSG_LEN(sizeof(fd)),
					    .cmsg_level = SOL_SOCKET,
					    .cmsg_type = SCM_RIGHTS };
		memcpy(CMSG_DATA(header), &fd, sizeof(fd));
		if (fd < 0)
			answer.message.msg_controllen = 0;
		sendmsg(socket, &answer.message, MSG_NOSIGNAL);
		if (fd >= 0)
			close(fd);
	}
}

int privilege_keep_file(const char *path)
{
	int ends[2];
	pid_t child = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) ?: fork();

	if (child < 0)
		return refused("cannot start a process: %s", strerror(errno));
	close(ends[!!child]);
	opener = ends[0];
	if (child)
		return STATUS_DONE;
	serve(ends[1], path);
	_exit(0);
}

FILE *privilege_open_file(void)
{
	struct answer answer;
	int fd;

	answer_init(&answer);
	errno = EPIPE;
	if (send(opener, "", 1, MSG_NOSIGNAL) < 1 || recvmsg(opener, &answer.message, 0) < 1)
		return NULL;
	errno = answer.error ?: EMFILE;
	if (!CMSG_FIRSTHDR(&answer.message))
		return NULL;
	memcpy(&fd, CMSG_DATA((struct cmsghdr *)answer.control), sizeof(fd));
	return fdopen(fd, "r");
}

static int become(const struct passwd *user)
{
	return prctl(PR_SET_KEEPCAPS, 1, 0, 0, 0) ||
	       setresgid(user->pw_gid, user->pw_gid, user->pw_gid) || setgroups(0, NULL) ||
	       setresuid(user->pw_uid, user->pw_uid, user->pw_uid);
}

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
	if (keep_only(CAP_NET_ADMIN))
		return refused("cannot drop privileges: %s", strerror(errno));
	return STATUS_DONE;
}
