/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_STUB_MATH64_H
#define _TE_STUB_MATH64_H

#include <linux/types.h>

#define div64_u64(a, b)	((u64)(a) / (u64)(b))
#define div_s64(a, b)	((s64)(a) / (s32)(b))

static inline u64 div_u64_rem(u64 dividend, u32 divisor, u32 *remainder)
{
	*remainder = dividend % divisor;
	return dividend / divisor;
}

static inline u64 mul_u64_u64_div_u64(u64 a, u64 b, u64 divisor)
{
	return (__uint128_t)a * b / divisor;
}

#endif
