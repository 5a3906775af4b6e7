/* SPDX-License-Identifier: GPL-2.0 */
/* What a network must be like before it can be planned. */
#ifndef TE_CHECK_H
#define TE_CHECK_H

#include "network.h"

/* Each names the lines at fault, and returns an enum status. */
int check_rates(const struct network *network);
int check_reach(const struct network *network);

#endif
