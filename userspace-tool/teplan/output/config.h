/* SPDX-License-Identifier: GPL-2.0 */
/* A router's file, for "tectl config apply". */
#ifndef TE_OUTPUT_CONFIG_H
#define TE_OUTPUT_CONFIG_H

#include <stdio.h>

#include "routes.h"
#include "site.h"

/* How each begins. */
#define CONFIG_MARK "# Written by teplan"

void config_write(FILE *file, const struct design *design, const struct site *site,
		  const struct routes *routes, int node);

#endif
