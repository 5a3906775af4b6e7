/* SPDX-License-Identifier: GPL-2.0 */
/* What the daemon's listings have in common. */
#ifndef TESIGD_SHOW_H
#define TESIGD_SHOW_H

#include <stdint.h>

void show_rate(const char *key, uint64_t rate);
/* On a line of its own, unless it is empty. */
void show_reason(const char *reason);
/* Text from another router, with "?" for each byte that does not print. */
void show_foreign(const char *key, const char *text);

#endif
