/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_FUZZ_MESSAGE_H
#define TE_FUZZ_MESSAGE_H

#include <libmnl/libmnl.h>

/* Checks the attributes of a request to the teplane family: their framing, sizes and ranges. */
void message_check(const struct nlmsghdr *message);

#endif
