// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "rate.h"

const char *rate_text(double bits_per_second, char text[RATE_TEXT_SIZE])
{
	static const char *const prefixes[] = { "", "k", "M", "G", "T", "P", "E" };
	size_t prefix = 0;

	for (; bits_per_second >= 999.95 && prefix < 6; prefix++)
		bits_per_second /= 1000;
	snprintf(text, RATE_TEXT_SIZE, "%.4g %sbit/s", bits_per_second, prefixes[prefix]);
	return text;
}
