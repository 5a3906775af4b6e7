/* SPDX-License-Identifier: GPL-2.0 */
/* Intra-Area-TE-LSAs (RFC 5329, which builds on RFC 3630). */
#ifndef TESIGD_OSPF_TE_H
#define TESIGD_OSPF_TE_H

#include "instance.h"

void te_put_router(struct buffer *body, const struct ospf *ospf);
void te_put_link(struct buffer *body, const struct link *link);
/* Fills the TE database. */
void te_read_all(struct instance *instance);

#endif
