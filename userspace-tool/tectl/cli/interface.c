// SPDX-License-Identifier: GPL-2.0
#include <net/if.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "interface.h"
#include "lib/report.h"

struct interface {
	uint32_t number;
	char name[IFNAMSIZ];
};

/* Trees of struct interface. They share no nodes, as an interface can have several names. */
static void *by_name, *by_number;
static const struct interface *last_named;
static uint32_t missing_count;
static int control = -1;

/* if_nametoindex() opens a socket for each call, which a long batch would feel. */
static int ask_kernel(unsigned long question, struct ifreq *request)
{
	if (control < 0)
		control = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	return ioctl(control, question, request);
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(((const struct interface *)a)->name, ((const struct interface *)b)->name);
}

static int compare_numbers(const void *a, const void *b)
{
	uint32_t one = ((const struct interface *)a)->number;
	uint32_t other = ((const struct interface *)b)->number;

	return (one > other) - (one < other);
}

/* Finds the node that equals @key, or adds a copy of @key. */
static struct interface *take(void **tree, const struct interface *key, __compar_fn_t compare)
{
	void **slot = must_have(tsearch(key, tree, compare));

	if (*slot == key)
		*slot = memcpy(must_have(malloc(sizeof(*key))), key, sizeof(*key));
	return *slot;
}

static const struct interface *look_up(const char *name)
{
	struct interface key = { 0 }, *interface;

	memcpy(key.name, name, strnlen(name, IFNAMSIZ - 1));
	interface = take(&by_name, &key, compare_names);
	if (!interface->number) {
		struct ifreq request = { 0 };

		memcpy(request.ifr_name, key.name, IFNAMSIZ);
		if (ask_kernel(SIOCGIFINDEX, &request)) {
			interface->number = INTERFACE_FIRST_MISSING + missing_count++;
			interface_remember(interface->number, name);
		} else {
			interface->number = request.ifr_ifindex;
		}
	}
	return interface;
}

/* The lines of a file often name the same port, one after the other. */
uint32_t interface_number(const char *name)
{
	if (!last_named || strcmp(last_named->name, name) != 0)
		last_named = look_up(name);
	return last_named->number;
}

int interface_index(const char *name, uint32_t *ifindex)
{
	*ifindex = interface_number(name);
	if (interface_is_missing(*ifindex))
		return refused("there is no interface named %s", name);
	return STATUS_DONE;
}

const char *interface_name(uint32_t number)
{
	char *name =
		take(&by_number, &(struct interface){ .number = number }, compare_numbers)->name;

	if (!*name) {
		struct ifreq request = { .ifr_ifindex = (int)number };

		/* It may have gone since the kernel listed it. */
		if (ask_kernel(SIOCGIFNAME, &request))
			snprintf(name, IFNAMSIZ, "if%u", number);
		else
			memcpy(name, request.ifr_name, IFNAMSIZ);
	}
	return name;
}

void interface_remember(uint32_t number, const char *name)
{
	const struct interface key = { .number = number };

	if (*name)
		snprintf(take(&by_number, &key, compare_numbers)->name, IFNAMSIZ, "%s", name);
}

void interfaces_forget(void)
{
	tdestroy(by_name, free);
	tdestroy(by_number, free);
	by_name = NULL;
	by_number = NULL;
	last_named = NULL;
	missing_count = 0;
}

void interfaces_close(void)
{
	interfaces_forget();
	if (control >= 0)
		close(control);
	control = -1;
}
