/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_UNSPLIT_H
#define TE_UNSPLIT_H

#include "teplan/plan.h"

/* Takes what paths it can from the split demands, and no arc past @utilisation. */
void unsplit(const struct network *network, struct plan *plan, double utilisation);

#endif
