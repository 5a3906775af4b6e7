/* SPDX-License-Identifier: GPL-2.0 */
/* What each fuzzer defines, and libFuzzer calls. It returns 0, and fails by CHECK(). */
#ifndef _TE_FUZZ_FUZZER_H
#define _TE_FUZZ_FUZZER_H

#include <stddef.h>

#include "../stubs/check.h"

int fuzz_input(const unsigned char *data, size_t size) __asm__("LLVMFuzzerTestOneInput");

#endif
