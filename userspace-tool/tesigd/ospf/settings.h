/* SPDX-License-Identifier: GPL-2.0 */
/* The "ospf" line of the file. */
#ifndef TESIGD_OSPF_SETTINGS_H
#define TESIGD_OSPF_SETTINGS_H

#include "instance.h"

void ospf_set_defaults(void *context);
int ospf_read_settings(struct words *words, struct config *config, void *context);
bool ospf_needs_restart(const void *old_context, const void *context);

#endif
