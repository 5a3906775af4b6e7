/* SPDX-License-Identifier: GPL-2.0 */
/* How two listings differ, as diff would show it between their saved files. */
#ifndef TECTL_DIFFERENCE_H
#define TECTL_DIFFERENCE_H

#include "listing.h"

/* Prints it, and returns whether there is any. Groups, routes and labels that only @old has are
 * left out unless they belong to @owner.
 */
bool difference_print(listing *old, listing *new, uint32_t owner);

#endif
