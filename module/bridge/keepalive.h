/* SPDX-License-Identifier: GPL-2.0 */
/* Sends the periodic hellos, and notices links that have gone down or fallen silent. */
#ifndef _TE_BRIDGE_KEEPALIVE_H
#define _TE_BRIDGE_KEEPALIVE_H

#include "state.h"

void te_links_work(struct work_struct *work);

/* These need RTNL. */
void te_link_update(struct te_port *port);
void te_link_close(struct te_port *port);

#endif
