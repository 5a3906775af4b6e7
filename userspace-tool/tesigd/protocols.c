// SPDX-License-Identifier: GPL-2.0
#include "protocols.h"
#include "ospf/ospf.h"
#include "rsvp/rsvp.h"

const struct protocol *const protocols[] = { &ospf_protocol, &rsvp_protocol, NULL };
