/* SPDX-License-Identifier: GPL-2.0 */
/* Removes stations by age, on the loss of a link, or on a flush. All these functions may sleep. */
#ifndef _TE_BRIDGE_AGEING_H
#define _TE_BRIDGE_AGEING_H

struct te_device;
struct te_port;
struct work_struct;

void te_ageing_work(struct work_struct *work);
void te_ageing_drop_stale(struct te_device *te);

/* These need RTNL. */
void te_ageing_drop_port(struct te_port *port);
void te_ageing_flush(struct te_device *te);

#endif
