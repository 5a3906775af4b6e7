/* SPDX-License-Identifier: GPL-2.0 */
/* What a run of traffic measured, beside what was planned. */
#ifndef TELAB_OUTCOME_H
#define TELAB_OUTCOME_H

#include "lab.h"

struct carried {
	double load; /* bit/s */
	uint32_t drops;
};

struct outcome {
	const struct lab *lab;
	double factor;
	double seconds;
	uint64_t due;
	uint64_t sent;
	uint64_t lost;
	struct carried *ends;
};

void outcome_print(const struct outcome *outcome);

#endif
