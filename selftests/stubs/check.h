/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_STUB_CHECK_H
#define _TE_STUB_CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Not assert(), which writes to a stream that a test may have taken over. */
#define CHECK(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition))

static inline void check_failed(const char *file, int line, const char *condition)
{
	dprintf(STDERR_FILENO, "%s:%d: check failed: %s\n", file, line, condition);
	abort();
}

#endif
