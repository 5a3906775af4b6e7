// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/loop.h"
#include "control.h"
#include "lib/daemon.h"
#include "lib/print.h"
#include "link.h"
#include "lsp/lsp.h"
#include "rsvp/rsvp.h"
#include "ted.h"

#define MAX_CLIENTS 8
#define PATIENCE 30 /* seconds */

static const struct {
	const char *topic;
	void (*show)(void);
} topics[] = {
	{ "lsp", lsps_show },
	{ "transit", rsvp_show },
	{ "ted", ted_show },
	{ "neighbour", links_show },
};

static struct bufferevent *clients[MAX_CLIENTS];

static void hang_up(struct bufferevent *client, void *context)
{
	*(struct bufferevent **)context = NULL;
	bufferevent_free(client);
}

static void fail(struct bufferevent *client, short what, void *context)
{
	(void)what;
	hang_up(client, context);
}

static void answer(struct bufferevent *client, void (*show)(void), const char *style)
{
	char *text = NULL;
	size_t size = 0;
	FILE *file = must_have(open_memstream(&text, &size));

	print_to(file);
	print_setup(strcmp(style, "text") != 0, !strcmp(style, "pretty"));
	print_list_begin();
	show();
	print_list_end();
	print_to(NULL);
	if (!fclose(file))
		bufferevent_write(client, text, size + 1);
	free(text);
}

static void read_question(struct bufferevent *client, void *context)
{
	char *line = evbuffer_readln(bufferevent_get_input(client), NULL, EVBUFFER_EOL_LF);
	char *style = line;
	const char *topic = strsep(&style, " ");

	if (!line)
		return;
	for (size_t i = 0; style && i < sizeof(topics) / sizeof(*topics); i++)
		if (!strcmp(topic, topics[i].topic))
			answer(client, topics[i].show, style);
	free(line);
	bufferevent_disable(client, EV_READ);
	bufferevent_setcb(client, NULL, hang_up, fail, context);
	if (!evbuffer_get_length(bufferevent_get_output(client)))
		hang_up(client, context);
}

/* When all places are taken, one client gives way, so that idle ones cannot shut tectl out. */
static void welcome(struct evconnlistener *listener, evutil_socket_t fd, struct sockaddr *address,
		    int size, void *context)
{
	static const struct timeval patience = { .tv_sec = PATIENCE };
	static unsigned int turn;
	struct bufferevent **place = &clients[turn++ % MAX_CLIENTS];

	(void)listener, (void)address, (void)size, (void)context;
	for (int i = 0; i < MAX_CLIENTS && *place; i++)
		place = &clients[turn++ % MAX_CLIENTS];
	if (*place)
		hang_up(*place, place);
	*place = must_have(bufferevent_socket_new(loop_base(), fd, BEV_OPT_CLOSE_ON_FREE));
	bufferevent_setcb(*place, read_question, NULL, fail, place);
	bufferevent_setwatermark(*place, EV_READ, 0, DAEMON_MAX_QUESTION);
	bufferevent_set_timeouts(*place, &patience, &patience);
	bufferevent_enable(*place, EV_READ);
}

int control_open(void)
{
	struct sockaddr_un address;
	socklen_t size = daemon_address(&address);

	if (evconnlistener_new_bind(loop_base(), welcome, NULL, LEV_OPT_CLOSE_ON_EXEC, -1,
				    (struct sockaddr *)&address, (int)size))
		return STATUS_DONE;
	if (errno == EADDRINUSE)
		return refused("this network namespace has a tesigd already; \"ss -xlp\" shows it");
	return refused("cannot listen for tectl: %s", strerror(errno));
}
