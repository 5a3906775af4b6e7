/* SPDX-License-Identifier: GPL-2.0 */
/* Each prints an attribute of a reply. */
#ifndef TECTL_SHOW_H
#define TECTL_SHOW_H

#include "lib/print.h"
#include "request.h"

typedef void attr_printer(enum print_style style, const char *key, const struct reply *reply,
			  enum teplane_attr type);

attr_printer print_u32, print_fraction;
/* These print nothing for an attribute that is absent. */
attr_printer print_mac, print_interface, print_address;
/* In JSON, these are numbers: of milliseconds, of bit/s and of percent. A rate of 0 is left out. */
attr_printer print_time, print_rate, print_percent;

#endif
