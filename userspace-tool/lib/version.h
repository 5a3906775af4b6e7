/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_VERSION_H
#define TE_VERSION_H

/* The answer to --version. */
void version_print(const char *tool);

#endif
