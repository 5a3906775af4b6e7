/* SPDX-License-Identifier: GPL-2.0 */
/* The limits of the daemon's file. teplan keeps the files that it writes within them. */
#ifndef TESIGD_BASE_LIMITS_H
#define TESIGD_BASE_LIMITS_H

#include <teplane.h>

#define MAX_OWN_LINKS TEPLANE_MAX_PORTS
#define MAX_LSPS 10000
#define MAX_PATHS 8 /* of one LSP */
#define MAX_HOPS 24 /* of one path */
#define MAX_NAME 63 /* of an LSP, in bytes */

#endif
