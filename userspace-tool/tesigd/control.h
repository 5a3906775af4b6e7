/* SPDX-License-Identifier: GPL-2.0 */
/* Answers tectl's questions. lib/daemon.h has the protocol. */
#ifndef TESIGD_CONTROL_H
#define TESIGD_CONTROL_H

/* Returns an enum status. It refuses if the namespace has a daemon already. */
int control_open(void);

#endif
