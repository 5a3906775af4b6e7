// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "socket.h"

static struct system *system_of(const struct socket *socket)
{
	return socket->instance->router->system;
}

void socket_hear(struct socket *socket, struct interface *interface, bool hears)
{
	list_remove_value(&socket->interfaces, interface);
	if (hears)
		*list_add(&socket->interfaces) = interface;
	system_of(socket)->filter(socket);
}

void socket_join(struct socket *socket, struct interface *interface, int ifindex,
		 const struct in6_addr *group, bool joins)
{
	int error = system_of(socket)->join(socket, ifindex, group, joins);

	if (error && joins)
		interface_complain(interface, "cannot join a group: %s", strerror(error));
}

void socket_send(struct socket *socket, const struct datagram *datagram, const struct in6_addr *via)
{
	int error =
		datagram->payload.bad ? EMSGSIZE : system_of(socket)->send(socket, datagram, via);

	if (error && error != ENOBUFS && error != EAGAIN)
		interface_complain(datagram->interface, "cannot send: %s", strerror(error));
}

void socket_deliver(struct socket *socket, int ifindex, struct datagram *datagram)
{
	list_for_each(interface, &socket->interfaces) {
		if ((*interface)->state.ifindex != ifindex)
			continue;
		datagram->interface = *interface;
		socket->kind->receive(socket->instance, datagram);
		return;
	}
}
