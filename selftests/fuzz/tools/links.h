/* SPDX-License-Identifier: GPL-2.0 */
/* The two links of a protocol's fuzzer, west and east. The fuzzer fills them in. */
#ifndef TE_FUZZ_LINKS_H
#define TE_FUZZ_LINKS_H

#include "tesigd/link.h"

/* Their ifindexes are 1 and 2. */
extern struct link sides[2];

#endif
