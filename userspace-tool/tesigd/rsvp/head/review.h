/* SPDX-License-Identifier: GPL-2.0 */
/* Lays an LSP out anew, and makes before it breaks (RFC 3209, 4.6.4). */
#ifndef TESIGD_RSVP_HEAD_REVIEW_H
#define TESIGD_RSVP_HEAD_REVIEW_H

#include "lsp.h"

/* The handler of its review timer. */
void lsp_review(void *context);
/* Whether the TE database may now have a better layout for it. */
bool lsp_needs_review(const struct lsp *lsp);

#endif
