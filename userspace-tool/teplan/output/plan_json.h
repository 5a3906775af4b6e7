/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_PLAN_JSON_H
#define TE_PLAN_JSON_H

#include <stdio.h>

#include "teplan/design.h"

void plan_json_write(FILE *file, const struct design *design);

#endif
