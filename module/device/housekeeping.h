/* SPDX-License-Identifier: GPL-2.0 */
/* Brings a device's tables up to date with addresses, carriers and neighbours. */
#ifndef _TE_DEVICE_HOUSEKEEPING_H
#define _TE_DEVICE_HOUSEKEEPING_H

#include "port/device.h"

void te_housekeeping_run(struct te_device *te);
void te_housekeeping_request(struct te_device *te);
void te_housekeeping_stop(void);

#endif
