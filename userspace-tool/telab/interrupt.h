/* SPDX-License-Identifier: GPL-2.0 */
/* Puts off the signals that would end the program, so that it can clear up first. */
#ifndef TELAB_INTERRUPT_H
#define TELAB_INTERRUPT_H

#include <stdbool.h>

void interrupt_defer(void);
bool interrupted(void);
/* Ends the program by the signal that came, if one did. */
void interrupt_deliver(void);

#endif
