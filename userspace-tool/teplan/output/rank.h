/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_RANK_H
#define TE_RANK_H

/* The indices of @scores, highest first and ties in order. Frees @scores; the caller frees it. */
int *rank(double *scores, int count);

#endif
