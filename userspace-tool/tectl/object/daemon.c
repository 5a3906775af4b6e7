// SPDX-License-Identifier: GPL-2.0
/* The objects that tesigd shows. They need no module. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "lib/daemon.h"
#include "lib/print.h"
#include "object.h"

#define PATIENCE 30 /* seconds */

static int failure(void)
{
	if (errno == ECONNREFUSED)
		return refused("no tesigd runs in this network namespace; start one, or name "
			       "another namespace with -n");
	if (errno == EAGAIN)
		return refused("tesigd has not answered in %d seconds", PATIENCE);
	return refused("cannot ask tesigd: %s", strerror(errno));
}

static bool connect_by_either_name(int fd)
{
	struct sockaddr_un address;
	socklen_t size;

	if (daemon_path(&address) && !connect(fd, (struct sockaddr *)&address, sizeof(address)))
		return true;
	size = daemon_abstract_name(&address);
	return !connect(fd, (struct sockaddr *)&address, size);
}

static int reach(int fd)
{
	const struct timeval patience = { .tv_sec = PATIENCE };
	struct ucred peer;

	if (setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)) ||
	    !connect_by_either_name(fd))
		return failure();
	if (!daemon_is_trusted(fd, &peer))
		return refused("tesigd's socket is held by process %d of user %u, who is neither "
			       "root nor you",
			       peer.pid, peer.uid);
	return STATUS_DONE;
}

static int send_question(int fd, const char *topic)
{
	const char *json = print_is_pretty() ? "pretty" : "json";
	char line[DAEMON_MAX_QUESTION];
	int length =
		snprintf(line, sizeof(line), "%s %s\n", topic, print_is_json() ? json : "text");

	return send(fd, line, length, MSG_NOSIGNAL) < 0 ? failure() : STATUS_DONE;
}

static int print_answer(FILE *daemon)
{
	char *text = NULL;
	size_t room = 0;
	ssize_t length = getdelim(&text, &room, '\0', daemon);
	int status = STATUS_DONE;

	if (length > 0 && !text[length - 1])
		fputs(text, stdout);
	else
		status = ferror(daemon) ? failure() : refused("tesigd's answer was cut short");
	free(text);
	return status;
}

static int ask(const char *topic)
{
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), status;
	FILE *daemon;

	if (fd < 0)
		return failure();
	daemon = must_have(fdopen(fd, "r"));
	status = reach(fd) ?: send_question(fd, topic) ?: print_answer(daemon);
	fclose(daemon);
	return status;
}

static int lsp_show(struct request *request)
{
	(void)request;
	return ask("lsp");
}

static int lsp_transit(struct request *request)
{
	(void)request;
	return ask("transit");
}

static int ted_show(struct request *request)
{
	(void)request;
	return ask("ted");
}

static int neighbour_show(struct request *request)
{
	(void)request;
	return ask("neighbour");
}

const struct object lsp_object = {
	.name = "lsp",
	.usage = "lsp    show | transit\n",
	.verbs = (const struct verb[]){ { .name = "show", .run = lsp_show },
					{ .name = "transit", .run = lsp_transit },
					{ 0 } },
};

const struct object ted_object = {
	.name = "ted",
	.usage = "ted    show\n",
	.verbs = (const struct verb[]){ { .name = "show", .run = ted_show }, { 0 } },
};

const struct object neighbour_object = {
	.name = "neighbour",
	.usage = "neighbour show\n",
	.verbs = (const struct verb[]){ { .name = "show", .run = neighbour_show }, { 0 } },
};
