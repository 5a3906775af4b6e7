/* SPDX-License-Identifier: GPL-2.0 */
/* The LSPs that start at this router. */
#ifndef TESIGD_LSP_LSP_H
#define TESIGD_LSP_LSP_H

#include "tesigd/config.h"

/* Follows the file. The old one must not have been freed yet. */
void lsps_configure(void);
void lsps_show(void);

/* The route may have been deleted, or taken by another owner. */
void lsp_disturb(const struct fec *fec);
void lsps_disturb(void);
/* A packet has met a route that notifies. */
void lsps_hear_packet(const struct fec *packet);

/* After a restart. The first takes over the routes of the earlier run, and returns how many. */
int lsps_inherit(void);
void lsps_sweep(void);

#endif
