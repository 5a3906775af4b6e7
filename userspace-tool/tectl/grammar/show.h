/* SPDX-License-Identifier: GPL-2.0 */
/* Each prints one value of an entry. */
#ifndef TECTL_SHOW_H
#define TECTL_SHOW_H

#include "lib/print.h"
#include "libteplane/libteplane.h"

typedef void value_printer(enum print_style style, const char *key, uint32_t value);

/* In JSON, a time is a number of milliseconds, a percentage one of percent, and a rate of bit/s. */
value_printer print_u32, print_time, print_percent, print_fraction;
void print_mac(enum print_style style, const char *key, const uint8_t mac[6]);
void print_prefix(enum print_style style, const char *key, const struct teplane_address *prefix);

/* These print nothing for a value that is 0, or absent. */
value_printer print_interface;
void print_rate(enum print_style style, const char *key, uint64_t rate);
void print_address(enum print_style style, const char *key, const struct teplane_address *address);

void print_traffic(const struct teplane_traffic *traffic);

#endif
