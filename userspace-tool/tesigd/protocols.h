/* SPDX-License-Identifier: GPL-2.0 */
/* Every protocol that the daemon has. The list ends in NULL. */
#ifndef TESIGD_PROTOCOLS_H
#define TESIGD_PROTOCOLS_H

#include "core/protocol.h"

extern const struct protocol *const protocols[];

#endif
