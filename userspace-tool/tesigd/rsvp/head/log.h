/* SPDX-License-Identifier: GPL-2.0 */
/* What the log says of an LSP. */
#ifndef TESIGD_RSVP_HEAD_LOG_H
#define TESIGD_RSVP_HEAD_LOG_H

#include "lsp.h"

void lsp_log_init(struct lsp *lsp);
/* After each installation: logs what has changed at once, and a trouble once it has lasted. */
void lsp_log_changes(struct lsp *lsp);
/* Why it is not up with all that was asked for, or "". */
const char *lsp_reason(const struct lsp *lsp);

#endif
