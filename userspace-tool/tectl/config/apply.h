/* SPDX-License-Identifier: GPL-2.0 */
/* Makes the module's state that of a file, in one batch. */
#ifndef TECTL_APPLY_H
#define TECTL_APPLY_H

#include <stdbool.h>
#include <stdint.h>

struct apply_options {
	const char *path;
	uint32_t owner; /* whose entries are deleted if the file lacks them */
	bool dry_run;
	bool exit_code;
};

/* Returns an enum status. */
int apply(const struct apply_options *options);

#endif
