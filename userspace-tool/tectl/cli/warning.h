/* SPDX-License-Identifier: GPL-2.0 */
/* Warnings about entries that the module takes, but that are unlikely to do what was meant. */
#ifndef TECTL_WARNING_H
#define TECTL_WARNING_H

#include "subnet.h"

#define WARNINGS_MAX 10

struct any_entry;

struct warning {
	unsigned long line;
	uint32_t port;			/* 0 if it is about a multicast route */
	struct teplane_address address; /* the gateway, or the route's prefix */
};

/* Those of one file or batch. It starts as all zeros. */
struct warnings {
	struct warning at[WARNINGS_MAX + 1]; /* the last only tells that there are more */
	unsigned int count, printed;
	subnet_list subnets;
};

void warnings_check(struct warnings *warnings, const struct any_entry *entry, unsigned long line);
/* Prints those that are new, at their lines of @file. With NULL, they are for the current line. */
void warnings_print(struct warnings *warnings, const char *file);
void warnings_free(struct warnings *warnings);

void warn_of_interruption(void);

#endif
