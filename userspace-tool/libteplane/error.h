/* SPDX-License-Identifier: GPL-2.0 */
/* Fills in what teplane_error() returns. */
#ifndef LIBTEPLANE_ERROR_H
#define LIBTEPLANE_ERROR_H

#include "connection.h"

/* Returns minus @code. Without a @message, the error has that of strerror(). */
int error_set(struct teplane *te, int code, const char *message);
/* Describes the attribute at @fault, if there is one among those from @start to @end. */
void error_locate(struct teplane *te, const char *start, const char *end, const char *fault);

#endif
