/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_SUMMARY_H
#define TE_SUMMARY_H

#include "teplan/design.h"

/* Prints the plan beside the baselines, and its notes. */
void summary_print(const struct design *design);

#endif
