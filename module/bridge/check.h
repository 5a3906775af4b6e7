/* SPDX-License-Identifier: GPL-2.0 */
/* Path Checks, which find forwarding loops. */
#ifndef _TE_BRIDGE_CHECK_H
#define _TE_BRIDGE_CHECK_H

#include <linux/types.h>

struct te_device;
struct te_station;
struct teplane_control;

bool te_check_send(struct te_device *te, const struct te_station *station);
void te_check_if_due(struct te_device *te, struct te_station *station);
void te_check_flood(struct te_device *te, struct te_station *station);
void te_check_receive(struct te_device *te, struct teplane_control *check);

#endif
