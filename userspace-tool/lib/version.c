// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "version.h"

void version_print(const char *tool)
{
	printf("%s (teplane) %s\n", tool, TE_VERSION);
}
