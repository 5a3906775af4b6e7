/* SPDX-License-Identifier: GPL-2.0 */
/* What telab keeps of the lab that is up. It is all in one folder, which exists from before the
 * first namespace until after the last. Those that return an int return an enum status.
 */
#ifndef TELAB_STATE_H
#define TELAB_STATE_H

#include "lab.h"

#define STATE_FOLDER "/run/telab"
#define STATE_NODES STATE_FOLDER "/nodes"
#define STATE_LOGS STATE_FOLDER "/logs"
#define STATE_HOSTS STATE_FOLDER "/hosts"

bool state_exists(void);
/* Makes the folder and locks it, unless there is one. */
int state_create(void);
/* Keeps out any other up, traffic or down until this process ends. */
int state_lock(void);

/* From when it is saved until it is withdrawn, the lab counts as up. */
int state_save(const struct lab *lab);
int state_load(struct lab *lab);
void state_withdraw(void);

/* The nodes must be gone. */
int state_remove(void);

#endif
