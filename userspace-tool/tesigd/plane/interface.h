/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel says of an interface. */
#ifndef TESIGD_PLANE_INTERFACE_H
#define TESIGD_PLANE_INTERFACE_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stdint.h>

struct interface {
	int ifindex; /* 0 if there is none */
	int vrf;     /* 0 if it is in none */
	bool has_carrier;
	uint32_t mtu;
	uint64_t sent; /* bytes, whoever forwarded them */
	struct in6_addr local, global;
};

/* Returns an enum status. */
int interfaces_open(void);
/* Reads the addresses that interface_read() chooses from. */
void interfaces_survey(void);
/* Keeps @interface->local if it is still valid. False if the kernel gave no answer. */
bool interface_read(const char *name, struct interface *interface);

#endif
