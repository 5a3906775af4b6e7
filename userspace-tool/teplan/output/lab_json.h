/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_LAB_JSON_H
#define TE_LAB_JSON_H

#include <stdio.h>

#include "site.h"
#include "teplan/design.h"

/* What telab builds and offers. */
void lab_json_write(FILE *file, const struct design *design, const struct site *site);

#endif
