/* SPDX-License-Identifier: GPL-2.0 */
/* The tesigd of each router that has a file for it. They end as any process in the lab does. */
#ifndef TELAB_DAEMONS_H
#define TELAB_DAEMONS_H

#include <sys/types.h>

#include "lab.h"

/* Returns an enum status, once their LSPs are up or have been reported. */
int daemons_start(const char *folder, const struct lab *lab);
bool daemons_include(pid_t process);

#endif
