/* SPDX-License-Identifier: GPL-2.0 */
/* OSPFv3 (RFC 5340, which builds on RFC 2328) on point-to-point links, in one area. */
#ifndef TESIGD_OSPF_OSPF_H
#define TESIGD_OSPF_OSPF_H

#include "tesigd/core/protocol.h"

extern const struct protocol ospf_protocol;

#endif
