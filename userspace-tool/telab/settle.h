/* SPDX-License-Identifier: GPL-2.0 */
/* Waits until interfaces that were brought up can carry a packet. Each returns an enum status. */
#ifndef TELAB_SETTLE_H
#define TELAB_SETTLE_H

#include "lab.h"

int settle_port(const struct end *end);
/* All its ports, and its host's. */
int settle_router(const struct router *router);

#endif
