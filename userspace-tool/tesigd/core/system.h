/* SPDX-License-Identifier: GPL-2.0 */
/* What the core asks of the machine. The daemon answers in system/, and the simulator in its own
 * way. The module is reached through libteplane, and not through this.
 */
#ifndef TESIGD_CORE_SYSTEM_H
#define TESIGD_CORE_SYSTEM_H

#include "lib/list.h"
#include "tesigd/base/address.h"
#include "tesigd/base/bytes.h"

struct instance;
struct interface;

/* Of an interface, and ready for use. */
struct own_address {
	int ifindex;
	struct prefix prefix;
};

typedef LIST(struct own_address) own_addresses;

struct interface_state {
	int ifindex; /* 0 if there is no such interface */
	int vrf;     /* 0 if it is in none */
	bool has_carrier;
	uint32_t mtu;
	uint64_t sent; /* bytes, whoever forwarded them */
};

struct datagram {
	struct interface *interface;
	struct in6_addr src, dst;
	uint16_t port; /* the other end's, for UDP */
	int hop_limit;
	bool has_alert; /* a Router Alert for RSVP (RFC 2711) */
	struct span payload;
};

struct socket_kind {
	int family;    /* AF_INET or AF_INET6; 0 ends a list */
	int protocol;  /* of IP */
	uint16_t port; /* for IPPROTO_UDP */
	/* The datagrams go by a given neighbour whatever their addresses, and may have a Router
	 * Alert. This is for raw IPv6 only.
	 */
	bool is_steered;
	void (*receive)(struct instance *instance, const struct datagram *datagram);
};

/* It hears only the interfaces that it has been given. */
struct socket {
	const struct socket_kind *kind;
	struct instance *instance;
	LIST(struct interface *) interfaces;
	void *handle; /* the system's */
};

struct system {
	void (*log)(struct system *system, const char *line);
	/* Seconds since 1970 in the upper half, and a fraction in the lower. */
	uint64_t (*read_wall_clock)(struct system *system);
	/* The router cannot go on, and has logged why. */
	void (*give_up)(struct system *system);

	/* Around each request to the module, which may wait for RTNL. */
	void (*begin_wait)(struct system *system);
	void (*end_wait)(struct system *system);

	/* These two return false if the kernel gave no whole answer. */
	bool (*list_addresses)(struct system *system, own_addresses *addresses);
	bool (*read_interface)(struct system *system, const char *name,
			       struct interface_state *state);

	/* What arrives in between goes to socket_deliver(). */
	void (*open)(struct system *system, struct socket *socket);
	void (*close)(struct socket *socket);
	/* The socket's interfaces have changed. */
	void (*filter)(struct socket *socket);
	/* These two return 0 or an errno value. */
	int (*join)(struct socket *socket, int ifindex, const struct in6_addr *group, bool join);
	int (*send)(struct socket *socket, const struct datagram *datagram,
		    const struct in6_addr *via);
};

#endif
