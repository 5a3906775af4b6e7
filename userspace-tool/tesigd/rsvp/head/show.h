/* SPDX-License-Identifier: GPL-2.0 */
/* The listing of "tectl lsp show", in the order of the file. */
#ifndef TESIGD_RSVP_HEAD_SHOW_H
#define TESIGD_RSVP_HEAD_SHOW_H

#include "lsp.h"

bool lsps_show_next(const struct head *head, struct cursor *cursor);

#endif
