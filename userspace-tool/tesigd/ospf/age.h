/* SPDX-License-Identifier: GPL-2.0 */
/* LSAs that reach MaxAge (RFC 2328 14). */
#ifndef TESIGD_OSPF_AGE_H
#define TESIGD_OSPF_AGE_H

#include "lsdb.h"

void age_start(struct ospf *ospf);
/* Ages it out now, here and everywhere. */
void age_flush(struct ospf *ospf, struct lsa *lsa);

#endif
