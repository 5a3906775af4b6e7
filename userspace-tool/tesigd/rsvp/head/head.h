/* SPDX-License-Identifier: GPL-2.0 */
/* The LSPs that start at this router. */
#ifndef TESIGD_RSVP_HEAD_HEAD_H
#define TESIGD_RSVP_HEAD_HEAD_H

#include "lsp.h"

void head_start(struct rsvp *rsvp);
void head_configure(struct head *head, const lsp_configs *configs);
void head_stop(struct head *head);

void head_hear_of_database(struct head *head);
void head_hear_of_packet(struct head *head, const struct fec *packet);
void head_end_recovery(struct head *head);

#endif
