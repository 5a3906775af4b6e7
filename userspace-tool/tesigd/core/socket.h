/* SPDX-License-Identifier: GPL-2.0 */
/* A protocol's sockets. The core opens those that it registers, for as long as it runs. */
#ifndef TESIGD_CORE_SOCKET_H
#define TESIGD_CORE_SOCKET_H

#include "interface.h"

/* Starts or stops hearing an interface. Call both again if its ifindex or its VRF changes. */
void socket_hear(struct socket *socket, struct interface *interface, bool hears);
void socket_join(struct socket *socket, struct interface *interface, int ifindex,
		 const struct in6_addr *group, bool joins);

/* A failure is a complaint about the interface. Only a steered socket heeds @via. */
void socket_send(struct socket *socket, const struct datagram *datagram,
		 const struct in6_addr *via);
/* For the system: gives the protocol what has arrived, unless it does not hear that interface. */
void socket_deliver(struct socket *socket, int ifindex, struct datagram *datagram);

#endif
