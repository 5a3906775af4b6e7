/* SPDX-License-Identifier: GPL-2.0 */
/* Finds numbers by name. One that is all zeros is empty. */
#ifndef TE_NAMES_H
#define TE_NAMES_H

#include <stdbool.h>

struct names {
	void *root;
	bool any_case;
};

struct named {
	const char *key;
	int first;
	int second; /* -1 unless the name was added twice */
};

const struct named *names_add(struct names *names, const char *name, int number);
const struct named *names_find(const struct names *names, const char *name);
void names_free(struct names *names);

#endif
