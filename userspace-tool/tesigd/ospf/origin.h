/* SPDX-License-Identifier: GPL-2.0 */
/* This router's LSAs. Each review writes them all, and floods those that differ. */
#ifndef TESIGD_OSPF_ORIGIN_H
#define TESIGD_OSPF_ORIGIN_H

#include "instance.h"

void origin_start(struct ospf *ospf);

#endif
