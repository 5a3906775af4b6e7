/* SPDX-License-Identifier: GPL-2.0 */
/* When an LSP is next laid out, after its paths have failed. */
#ifndef TESIGD_RSVP_HEAD_RETRY_H
#define TESIGD_RSVP_HEAD_RETRY_H

#include "lsp.h"

void retry_soon(struct lsp *lsp);
/* It waits longer after each failure, and keeps off the link at fault, if any, for a while. */
void retry_after_failure(struct lsp *lsp, const struct hop *hop);
/* For a path that has failed or was suspect: its link may soon be of use again. */
void retry_recheck_later(struct lsp *lsp);
/* At the end of each review, which has found a better layout if the LSP @moves. */
void retry_plan_recheck(struct lsp *lsp, bool moves);

/* When the last of the links that it avoids is free to it again. */
static inline int64_t retry_avoids_until(const struct lsp *lsp)
{
	return lsp->avoided[0].until;
}

#endif
