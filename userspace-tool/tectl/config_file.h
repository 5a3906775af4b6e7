/* SPDX-License-Identifier: GPL-2.0 */
/* Reads a file of batch lines as the state that it describes. These return an enum status. */
#ifndef TECTL_CONFIG_FILE_H
#define TECTL_CONFIG_FILE_H

#include "state.h"

int config_file_read(const char *path, struct state *state);
/* Checks what its entries name, where @current has any groups that belong to others than @owner. */
int config_file_check(const char *name, struct state *state, const struct state *current,
		      enum teplane_owner owner);

#endif
