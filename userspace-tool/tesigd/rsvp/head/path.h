/* SPDX-License-Identifier: GPL-2.0 */
/* One signalled path of an LSP. */
#ifndef TESIGD_RSVP_HEAD_PATH_H
#define TESIGD_RSVP_HEAD_PATH_H

#include "lsp.h"

/* Of the @order, the name and the L3PID need not be set. NULL if it failed at once. */
struct path *path_start(struct lsp *lsp, struct rsvp_order *order, int rank);
/* Ends it, once the packets that are on it have had time to arrive. */
void path_retire(struct path *path);
/* Frees it now, and has it torn down soon. */
void path_abandon(struct path *path);

/* For struct head_ops. */
void path_hear_reserved(void *user, uint32_t label, bool reassured);
void path_hear_suspect(void *user, const struct rsvp_error *error);
void path_hear_failed(void *user, const struct rsvp_error *error);

#endif
