/* SPDX-License-Identifier: GPL-2.0 */
/* Drop reasons. A later module may have some that we have no name for. */
#ifndef TECTL_DROPS_H
#define TECTL_DROPS_H

#include <stddef.h>

/* Good until the next call. */
const char *drop_name(size_t reason);

#endif
