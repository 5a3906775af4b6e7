/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel says of its interfaces. */
#ifndef TESIGD_SYSTEM_INTERFACE_H
#define TESIGD_SYSTEM_INTERFACE_H

#include "daemon.h"

/* Sets the system's operations for them. Returns an enum status. */
int interfaces_open(struct daemon *daemon);

#endif
