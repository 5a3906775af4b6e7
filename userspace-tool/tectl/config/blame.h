/* SPDX-License-Identifier: GPL-2.0 */
/* Explains why the module has refused a file's batch, in terms of the file. */
#ifndef TECTL_BLAME_H
#define TECTL_BLAME_H

#include "file.h"

/* Returns STATUS_REFUSED. */
int blame_file(const struct config_file *file);

#endif
