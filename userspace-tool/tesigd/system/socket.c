// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/filter.h>
#include <stdlib.h>
#include <unistd.h>

#include "datagram.h"
#include "loop.h"
#include "privilege.h"
#include "socket.h"
#include "tesigd/base/container.h"
#include "tesigd/core/socket.h"

#define SOCKET_BUFFER (4 << 20)
#define AT_ONCE 16

struct handle {
	struct watch watch;
	struct socket *socket;
	int fd;
};

static int fd_of(const struct socket *socket)
{
	return ((const struct handle *)socket->handle)->fd;
}

/* The kernel drops the rest, so a host cannot even fill the socket's buffer. In a VRF, a filter
 * sees the VRF as each packet's interface, so there only socket_deliver() tells links from hosts.
 */
static void filter_for(int fd, struct interface *const *interfaces, int count)
{
	struct sock_filter *code = zeroed(2 * count + 2, sizeof(*code));
	struct sock_fprog filter = { 0, code };

	code[filter.len++] =
		(struct sock_filter)BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_IFINDEX);
	for (int i = 0; i < count; i++) {
		const struct interface_state *state = &interfaces[i]->state;

		code[filter.len++] = (struct sock_filter)BPF_JUMP(
			BPF_JMP | BPF_JEQ | BPF_K, state->vrf ?: state->ifindex, 0, 1);
		code[filter.len++] = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, UINT32_MAX);
	}
	code[filter.len++] = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, 0);
	if (setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter))) {
		/* The old one would shut a new interface out. */
		report("cannot filter a socket: %s; raise net.core.optmem_max", strerror(errno));
		set_option(fd, SOL_SOCKET, SO_DETACH_FILTER, 0);
	}
	free(code);
}

static void filter(struct socket *socket)
{
	filter_for(fd_of(socket), socket->interfaces.at, socket->interfaces.count);
}

static int join(struct socket *socket, int ifindex, const struct in6_addr *group, bool joins)
{
	return datagram_join(fd_of(socket), ifindex, group, joins);
}

static int send_datagram(struct socket *socket, const struct datagram *datagram,
			 const struct in6_addr *via)
{
	return datagram_send(fd_of(socket), socket->kind, datagram, via);
}

static void receive(struct watch *watch)
{
	const struct handle *handle = container_of(watch, struct handle, watch);
	uint8_t bytes[UINT16_MAX];

	for (int i = 0; i < AT_ONCE; i++) {
		struct datagram datagram;
		int ifindex = datagram_receive(handle->fd, handle->socket->kind, BUFFER(bytes),
					       &datagram);

		if (!ifindex)
			return;
		socket_deliver(handle->socket, ifindex, &datagram);
	}
}

static void open_socket(struct system *system, struct socket *socket)
{
	struct daemon *daemon = container_of(system, struct daemon, system);
	int *fd = &daemon->sockets[socket->instance->index][socket - socket->instance->sockets];
	struct handle *handle = zeroed(1, sizeof(*handle));

	handle->socket = socket;
	handle->fd = *fd;
	*fd = NO_SOCKET;
	socket->handle = handle;
	watch_start(&handle->watch, daemon, handle->fd, EV_READ, receive);
}

static void close_socket(struct socket *socket)
{
	struct handle *handle = socket->handle;

	watch_stop(&handle->watch);
	close(handle->fd);
	free(handle);
}

static void clear_prepared(struct daemon *daemon, bool closes)
{
	for (int i = 0; i < MAX_PROTOCOLS; i++) {
		for (int j = 0; j < MAX_SOCKETS; j++) {
			if (closes && daemon->sockets[i][j] != NO_SOCKET)
				close(daemon->sockets[i][j]);
			daemon->sockets[i][j] = NO_SOCKET;
		}
	}
}

void sockets_init(struct daemon *daemon)
{
	daemon->system.open = open_socket;
	daemon->system.close = close_socket;
	daemon->system.filter = filter;
	daemon->system.join = join;
	daemon->system.send = send_datagram;
	clear_prepared(daemon, false);
}

static int prepare(struct daemon *daemon, const struct protocol *protocol, int index, int kind)
{
	int fd = privilege_open_socket(daemon, index, kind);

	daemon->sockets[index][kind] = fd;
	if (fd < 0 || datagram_set_up(fd, &protocol->sockets[kind]))
		return refused("cannot open a socket for %s: %s%s", protocol->name, strerror(errno),
			       errno == EPERM ? "; start tesigd as root" : "");
	/* A user namespace's root may not force them. */
	if (set_option(fd, SOL_SOCKET, SO_RCVBUFFORCE, SOCKET_BUFFER))
		set_option(fd, SOL_SOCKET, SO_RCVBUF, SOCKET_BUFFER);
	if (set_option(fd, SOL_SOCKET, SO_SNDBUFFORCE, SOCKET_BUFFER))
		set_option(fd, SOL_SOCKET, SO_SNDBUF, SOCKET_BUFFER);
	filter_for(fd, NULL, 0);
	return STATUS_DONE;
}

int sockets_prepare(struct daemon *daemon, const struct config *config)
{
	int status = STATUS_DONE;

	for (int i = 0; config->protocols[i]; i++) {
		const struct protocol *protocol = config->protocols[i];

		if (!config->asks_for[i] || daemon->router.instances[i] || !protocol->sockets)
			continue;
		for (int j = 0; protocol->sockets[j].family; j++)
			status = status ?: prepare(daemon, protocol, i, j);
	}
	if (status)
		clear_prepared(daemon, true);
	return status;
}
