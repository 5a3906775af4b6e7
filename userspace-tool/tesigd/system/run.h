/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon from its start to its end. */
#ifndef TESIGD_SYSTEM_RUN_H
#define TESIGD_SYSTEM_RUN_H

#include "tesigd/core/config.h"

/* Returns the status to exit with. */
int daemon_run(struct config *config, const char *user);

#endif
