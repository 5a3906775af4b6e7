/* SPDX-License-Identifier: GPL-2.0 */
/* What --out writes. Each returns an enum status. */
#ifndef TE_FOLDER_H
#define TE_FOLDER_H

#include "teplan/design.h"

/* Tells before a long search what would stop the writing. It may make the folder. */
int folder_check(const char *path, const struct network *network, bool signal);
int folder_write(const char *path, const struct design *design);

#endif
