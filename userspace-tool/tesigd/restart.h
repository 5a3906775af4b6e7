/* SPDX-License-Identifier: GPL-2.0 */
/* A daemon that finds entries of an earlier run lets them forward until their paths are back. */
#ifndef TESIGD_RESTART_H
#define TESIGD_RESTART_H

#include <stdbool.h>

void restart_begin(void);
/* Whether the TE database is too young to judge a path by. */
bool restart_is_learning(void);
/* Whether old paths are still coming in. Until they all have, no bandwidth is known to be free. */
bool restart_is_holding(void);
void restart_note_old_path(void);
/* Whether neighbours may still be bringing the old paths back. */
bool restart_is_recovering(void);

#endif
