/* SPDX-License-Identifier: GPL-2.0 */
/* IPv4's reverse path filter (RFC 3704, 2), by our routes and the kernel's together. */
#ifndef _TE_ROUTE_REVERSE_H
#define _TE_ROUTE_REVERSE_H

#include <linux/inetdevice.h>

#include "port/context.h"

bool te_has_reverse_path(const struct te_ctx *ctx, struct in_device *in_dev, bool loose);

#endif
