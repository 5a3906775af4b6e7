/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_SHOW_H
#define TE_SHOW_H

#include "network.h"

/* Prints what was read, as text or JSON. */
void show_network(const struct network *network, bool json);

#endif
