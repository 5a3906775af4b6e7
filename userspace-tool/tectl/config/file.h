/* SPDX-License-Identifier: GPL-2.0 */
/* Reads a file of batch lines as the state that it describes. Its devices have aliases. */
#ifndef TECTL_FILE_H
#define TECTL_FILE_H

#include "listing.h"
#include "origin.h"
#include "tectl/cli/session.h"

/* It starts as all zeros, but for @records. */
struct config_file {
	/* Each entry is added to this, or with NULL, to the session's open batch. */
	listing *records;

	const char *name;
	bool has_commands;
	struct origins origins;
	struct warnings warnings;

	/* With their settings so far, which a later "set" builds on. */
	device_list devices;
	LIST(struct teplane_port) ports;
};

/* Returns an enum status. */
int config_file_read(struct config_file *file, const char *path);
/* NULL if the file does not have it. */
struct teplane_port *config_file_port(const struct config_file *file, uint32_t device,
				      uint32_t ifindex);
void config_file_free(struct config_file *file);

#endif
