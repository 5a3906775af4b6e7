/* SPDX-License-Identifier: GPL-2.0 */
/* Addresses of both families. An IPv4 one is held as ::ffff:a.b.c.d (RFC 4291, 2.5.5.2). */
#ifndef TESIGD_BASE_ADDRESS_H
#define TESIGD_BASE_ADDRESS_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "lib/value.h"

#define HOST_PREFIX 128
#define IPV4_PREFIX_OFFSET 96

/* An IPv4 prefix's length counts the 96 bits before it. */
struct prefix {
	struct in6_addr address;
	uint32_t len;
};

static inline struct in6_addr address_from_ipv4(const void *bytes)
{
	struct in6_addr address = { .s6_addr = { [10] = 0xff, [11] = 0xff } };

	memcpy(&address.s6_addr32[3], bytes, sizeof(struct in_addr));
	return address;
}

static inline bool address_equal(const struct in6_addr *a, const struct in6_addr *b)
{
	return IN6_ARE_ADDR_EQUAL(a, b);
}

static inline bool address_is_set(const struct in6_addr *address)
{
	return !IN6_IS_ADDR_UNSPECIFIED(address);
}

static inline bool address_is_ipv4(const struct in6_addr *address)
{
	return IN6_IS_ADDR_V4MAPPED(address);
}

static inline bool address_is_link_local(const struct in6_addr *address)
{
	return IN6_IS_ADDR_LINKLOCAL(address);
}

/* Whether it is an IPv6 unicast address that means the same on every link. */
static inline bool address_is_global(const struct in6_addr *address)
{
	return address_is_set(address) && !address_is_link_local(address) &&
	       !address_is_ipv4(address) && !IN6_IS_ADDR_MULTICAST(address) &&
	       !IN6_IS_ADDR_LOOPBACK(address);
}

static inline bool prefix_has(const struct prefix *prefix, const struct in6_addr *address)
{
	return address_is_set(address) &&
	       prefix_covers(prefix->address.s6_addr, prefix->len, address->s6_addr);
}

#endif
