/* SPDX-License-Identifier: GPL-2.0 */
/* Puts the library's last error into the user's words. */
#ifndef TECTL_REFUSAL_H
#define TECTL_REFUSAL_H

#include "libteplane/libteplane.h"

/* True if the error is about a port or an "iif". Its number is then that interface's. */
static inline bool refusal_blames_interface(const struct teplane_error *error)
{
	return error->attr == TEPLANE_A_PORT || error->attr == TEPLANE_A_IIF;
}

/* Reports the cause, after the value that is at fault. @device and @prefix are those that the
 * request was for, or NULL. Returns STATUS_REFUSED.
 */
int refusal_explain(const char *device, const char *prefix);
/* The same, for a request to make or delete the device itself. */
int refusal_explain_device(const char *device);

#endif
