/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon runs as a plain user, with CAP_NET_ADMIN alone. These return an enum status. */
#ifndef TESIGD_PRIVILEGE_H
#define TESIGD_PRIVILEGE_H

#include <stdio.h>

/* Starts a process that keeps the right to read @path, and can do nothing else. */
int privilege_keep_file(const char *path);
/* Opens that file anew. NULL, with errno set, if it cannot. */
FILE *privilege_open_file(void);

int privilege_drop(const char *user);

#endif
