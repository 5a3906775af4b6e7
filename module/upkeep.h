/* SPDX-License-Identifier: GPL-2.0 */
/* Brings a device's tables up to date with addresses, carriers and neighbours. */
#ifndef _TE_UPKEEP_H
#define _TE_UPKEEP_H

struct te_device;

void te_upkeep_run(struct te_device *te);
void te_upkeep_request(struct te_device *te);
void te_upkeep_stop(void);

#endif
