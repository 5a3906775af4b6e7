// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>

#include "control.h"
#include "lib/daemon.h"
#include "tesigd/base/container.h"
#include "tesigd/core/listing.h"

#define TIMEOUT (30 * SECOND)
#define PAUSE 10

struct client {
	struct control *control;
	int place, fd;
	uid_t user;
	uint64_t arrival;
	struct watch watch;
	struct timer timeout;

	char question[DAEMON_MAX_QUESTION + 1];
	size_t question_size;
	struct answer answer;
	bool awaits_part, has_more;
	char *part; /* of the answer: all that the daemon holds for a slow reader */
	size_t part_size, sent;
};

static void hang_up(void *context)
{
	struct client *client = context;

	client->control->clients[client->place] = NULL;
	watch_stop(&client->watch);
	timer_stop(&client->timeout);
	shutdown(client->fd, SHUT_RDWR);
	closer_give(&client->control->closer, client->fd);
	free(client->part);
	free(client);
}

static void ask_for_part(struct client *client)
{
	watch_stop(&client->watch);
	client->awaits_part = true;
	timer_after(&client->timeout, TIMEOUT);
	timer_within(&client->control->timer, 0);
}

static void write_part(struct watch *watch)
{
	struct client *client = container_of(watch, struct client, watch);
	ssize_t size = send(client->fd, client->part + client->sent,
			    client->part_size - client->sent, MSG_NOSIGNAL);

	if (size < 0 && errno != EAGAIN) {
		hang_up(client);
		return;
	}
	client->sent += size < 0 ? 0 : size;
	if (client->sent < client->part_size)
		return;
	if (client->has_more)
		ask_for_part(client);
	else
		hang_up(client);
}

static void print_part(struct client *client)
{
	FILE *file;

	free(client->part);
	client->part = NULL;
	client->sent = 0;
	client->awaits_part = false;
	file = must_have(open_memstream(&client->part, &client->part_size));
	client->has_more = answer_continue(&client->answer, file);
	if (!client->has_more)
		fputc('\0', file);
	if (fclose(file))
		hang_up(client);
	else
		watch_start(&client->watch, client->watch.daemon, client->fd, EV_WRITE, write_part);
}

/* A client that has just been given a part is ready again only in a later turn of the loop. */
static void serve(void *context)
{
	struct control *control = context;

	for (int i = 1; i <= MAX_CLIENTS; i++) {
		struct client *client = control->clients[(control->last_served + i) % MAX_CLIENTS];

		if (!client || !client->awaits_part)
			continue;
		control->last_served = client->place;
		print_part(client);
		timer_within(&control->timer, 0);
		return;
	}
}

/* Reading a message with descriptors in it would close them here, so that ends the question. */
static ssize_t read_plain_bytes(int fd, char *bytes, size_t room)
{
	struct iovec vector = { bytes, room };
	struct msghdr message = { .msg_iov = &vector, .msg_iovlen = 1 };
	ssize_t size = recvmsg(fd, &message, MSG_PEEK);

	if (message.msg_flags & MSG_CTRUNC)
		return 0;
	return size > 0 ? recv(fd, bytes, size, 0) : size;
}

static void read_question(struct watch *watch)
{
	struct client *client = container_of(watch, struct client, watch);
	ssize_t size = read_plain_bytes(client->fd, client->question + client->question_size,
					DAEMON_MAX_QUESTION - client->question_size);
	char *end;

	if (size < 0 && errno == EAGAIN)
		return;
	client->question_size += size < 0 ? 0 : size;
	end = memchr(client->question, '\n', client->question_size);
	if (end)
		*end = '\0';
	if (end && answer_begin(&client->answer, &watch->daemon->router, client->question))
		ask_for_part(client);
	else if (end || size <= 0)
		hang_up(client);
}

static int count_of(const struct control *control, uid_t user)
{
	int count = 0;

	for (int i = 0; i < MAX_CLIENTS; i++)
		count += control->clients[i]->user == user;
	return count;
}

/* When all are taken, the user who has most gives up the oldest, and root only if it has them all.
 * So no user can shut another out.
 */
static int find_place(struct control *control)
{
	int victim = 0, most = 0;

	for (int i = 0; i < MAX_CLIENTS; i++)
		if (!control->clients[i])
			return i;
	for (int i = 0; i < MAX_CLIENTS; i++) {
		const struct client *client = control->clients[i];
		int count = client->user ? count_of(control, client->user) : 0;

		if (count > most ||
		    (count == most && client->arrival < control->clients[victim]->arrival)) {
			victim = i;
			most = count;
		}
	}
	hang_up(control->clients[victim]);
	return victim;
}

static void accept_client(struct watch *watch)
{
	struct listener *listener = container_of(watch, struct listener, watch);
	struct control *control = listener->control;
	struct ucred peer = { .uid = (uid_t)-1 };
	socklen_t size = sizeof(peer);
	struct client *client;
	int fd = -1;

	if (!closer_is_behind(&control->closer))
		fd = accept4(listener->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (fd < 0) {
		watch_stop(watch);
		timer_after(&listener->pause, PAUSE);
		return;
	}
	/* A read would otherwise drop an out-of-band message, with any descriptors in it. */
	setsockopt(fd, SOL_SOCKET, SO_OOBINLINE, &(int){ 1 }, sizeof(int));
	getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size);
	client = zeroed(1, sizeof(*client));
	*client = (struct client){ .control = control,
				   .place = find_place(control),
				   .fd = fd,
				   .user = peer.uid,
				   .arrival = control->arrivals++ };
	control->clients[client->place] = client;
	timer_init(&client->timeout, &watch->daemon->router.clock, BULK, hang_up, client);
	timer_after(&client->timeout, TIMEOUT);
	watch_start(&client->watch, watch->daemon, fd, EV_READ, read_question);
}

static void resume(void *context)
{
	struct listener *listener = context;

	watch_start(&listener->watch, listener->control->daemon, listener->fd, EV_READ,
		    accept_client);
}

int control_open(struct control *control, struct daemon *daemon)
{
	int fds[NAMES], status = listen_on_names(fds);

	control->daemon = daemon;
	timer_init(&control->timer, &daemon->router.clock, BULK, serve, control);
	for (int i = 0; i < NAMES && !status; i++) {
		struct listener *listener = &control->listeners[i];

		listener->control = control;
		listener->fd = fds[i];
		timer_init(&listener->pause, &daemon->router.clock, URGENT, resume, listener);
		if (fds[i] >= 0)
			resume(listener);
	}
	return status;
}
