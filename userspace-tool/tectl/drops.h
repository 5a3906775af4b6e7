/* SPDX-License-Identifier: GPL-2.0 */
/* Drop reasons. A later module may have some that we have no name for. */
#ifndef TECTL_DROPS_H
#define TECTL_DROPS_H

#include "reply.h"

/* Good until the next call. */
const char *drop_name(size_t reason);

/* For a reply with the counters. Reasons are from 1 up to, and without, the first. */
size_t drops_end(const struct reply *stats);
uint64_t drops_of(const struct reply *stats, size_t reason);

#endif
