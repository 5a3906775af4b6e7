// SPDX-License-Identifier: GPL-2.0
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "interface.h"
#include "lib/value.h"
#include "subnet.h"

static const void *bytes_of(const struct sockaddr *address, sa_family_t family)
{
	if (family == AF_INET)
		return &((const struct sockaddr_in *)address)->sin_addr;
	return &((const struct sockaddr_in6 *)address)->sin6_addr;
}

/* An IPv4 address is listed under its label, which by custom is like "eth0:1". */
static uint32_t ifindex_of(const char *label)
{
	char name[IFNAMSIZ];
	uint32_t number;

	snprintf(name, sizeof(name), "%.*s", (int)strcspn(label, ":"), label);
	number = interface_number(name);
	return interface_is_missing(number) ? 0 : number;
}

static void add_subnet(subnet_list *subnets, const struct ifaddrs *from,
		       const struct sockaddr *address)
{
	struct teplane_address *prefix;
	struct subnet *subnet;
	const uint8_t *mask;

	if (!address || (address->sa_family != AF_INET && address->sa_family != AF_INET6) ||
	    !from->ifa_netmask)
		return;
	subnet = list_add(subnets);
	subnet->ifindex = ifindex_of(from->ifa_name);
	prefix = &subnet->prefix;
	prefix->size = address->sa_family == AF_INET ? 4 : 16;
	memcpy(prefix->bytes, bytes_of(address, address->sa_family), prefix->size);
	mask = bytes_of(from->ifa_netmask, address->sa_family);
	for (size_t i = 0; i < prefix->size; i++)
		prefix->len += __builtin_popcount(mask[i]);
}

static int compare_subnets(const void *a, const void *b)
{
	return (int)((const struct subnet *)a)->ifindex - (int)((const struct subnet *)b)->ifindex;
}

bool subnets_read(subnet_list *subnets)
{
	struct ifaddrs *all;

	if (getifaddrs(&all))
		return false;
	subnets->count = 0;
	for (const struct ifaddrs *at = all; at; at = at->ifa_next) {
		add_subnet(subnets, at, at->ifa_addr);
		/* This is the peer's address, or else one more on the same subnet. */
		add_subnet(subnets, at, at->ifa_dstaddr);
	}
	freeifaddrs(all);
	if (subnets->count)
		qsort(subnets->at, subnets->count, sizeof(*subnets->at), compare_subnets);
	return true;
}

static bool subnet_contains(const struct subnet *subnet, const struct teplane_address *address)
{
	return subnet->prefix.size == address->size &&
	       prefix_covers(subnet->prefix.bytes, subnet->prefix.len, address->bytes);
}

static bool interface_contains(const subnet_list *subnets, uint32_t ifindex,
			       const struct teplane_address *address)
{
	int first = 0;

	for (int end = subnets->count; first < end;) {
		int middle = (first + end) / 2;

		if (subnets->at[middle].ifindex < ifindex)
			first = middle + 1;
		else
			end = middle;
	}
	for (int i = first; i < subnets->count && subnets->at[i].ifindex == ifindex; i++)
		if (subnet_contains(&subnets->at[i], address))
			return true;
	return false;
}

bool subnets_contain(const subnet_list *subnets, uint32_t ifindex,
		     const struct teplane_address *address)
{
	return interface_contains(subnets, ifindex, address) ||
	       interface_contains(subnets, 0, address);
}
