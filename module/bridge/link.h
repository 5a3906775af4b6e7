/* SPDX-License-Identifier: GPL-2.0 */
/* Changes to the state of a bridged port's link. */
#ifndef _TE_BRIDGE_LINK_H
#define _TE_BRIDGE_LINK_H

#include "state.h"

bool te_link_set_state(struct te_port *port, enum teplane_link state);
void te_links_wake(struct te_device *te);

#endif
