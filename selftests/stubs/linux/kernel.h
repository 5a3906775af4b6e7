/* SPDX-License-Identifier: GPL-2.0 */
/* Annotations, arithmetic, bits and byte order. */
#ifndef _TE_STUB_KERNEL_H
#define _TE_STUB_KERNEL_H

#include <asm/byteorder.h>
#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <linux/const.h>
#include <linux/types.h>
#include <stddef.h>
#include <string.h>

#include "../check.h"

#define __force
#define __percpu
#define __rcu
#define ____cacheline_aligned_in_smp
#define __uninitialized
#define __flatten
#define noinline
#define __packed		__attribute__((packed))
#define __aligned(n)		__attribute__((aligned(n)))
#define __alias(name)		__attribute__((alias(name)))
#define likely(x)		(!!(x))
#define unlikely(x)		(!!(x))
#define OPTIMIZER_HIDE_VAR(x)
#define prefetch(p)
#define prefetchw(p)

#define U8_MAX			0xff
#define U16_MAX			0xffff
#define U64_MAX			(~0ULL)
#define BITS_PER_BYTE		8
#define L1_CACHE_BYTES		64
#define GOLDEN_RATIO_32		0x61c88647U
#define GOLDEN_RATIO_64		0x61c8864680b583ebULL

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))
#define offsetofend(type, member) (offsetof(type, member) + sizeof(((type *)0)->member))
#define struct_group(name, ...)	union { struct { __VA_ARGS__ }; struct { __VA_ARGS__ } name; }
#define ERR_PTR(error)		((void *)(long)(error))
#define IS_ERR_OR_NULL(p)	(!(p) || IS_ERR(p))
#define IS_ERR(p)		((unsigned long)(p) > -4096UL)

#define min(a, b)		({ __auto_type _a = (a); __auto_type _b = (b); _a < _b ? _a : _b; })
#define max(a, b)		({ __auto_type _c = (a); __auto_type _d = (b); _c > _d ? _c : _d; })
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp_t(type, x, a, b)	min_t(type, max_t(type, x, a), b)
#define round_up(x, n)		(((x) + (n) - 1) / (n) * (n))
#define reciprocal_scale(x, n)	((u32)((u64)(x) * (n) >> 32))
#define hash_32(x, bits)	((u32)(x) * GOLDEN_RATIO_32 >> (32 - (bits)))
#define hash_64(x, bits)	((u32)((x) * GOLDEN_RATIO_64 >> (64 - (bits))))
#define jhash_2words(a, b, seed) hash_32((a) ^ (b) ^ (seed), 32)
#define jhash_1word(a, seed)	jhash_2words(a, 0, seed)
#define get_random_u32()	4

#define BIT(n)			_BITUL(n)
#define BIT_ULL(n)		_BITULL(n)
#define DECLARE_BITMAP(name, n)	unsigned long name[((n) + 63) / 64]
#define test_bit(n, map)	((map)[(n) / 64] >> (n) % 64 & 1)
#define hweight64		__builtin_popcountll
#define __fls(x)		(63 - __builtin_clzll(x))
#define fls64(x)		((x) ? __fls(x) + 1 : 0)
#define ror32			__builtin_rotateright32
#define swab64			__swab64

#define htons			__cpu_to_be16
#define htonl			__cpu_to_be32
#define ntohs			__be16_to_cpu
#define ntohl			__be32_to_cpu
#define cpu_to_be64		__cpu_to_be64

/* As on amd64, where any access may be unaligned. */
#define get_unaligned(p)	(*(p))
#define put_unaligned(x, p)	(*(p) = (x))
#define get_unaligned_be16(p)	__be16_to_cpu(*(const __be16 *)(p))
#define get_unaligned_be32(p)	__be32_to_cpu(*(const __be32 *)(p))
#define get_unaligned_be64(p)	__be64_to_cpu(*(const __be64 *)(p))
#define get_unaligned_le64(p)	__le64_to_cpu(*(const __le64 *)(p))
#define put_unaligned_be64(x, p) (*(__be64 *)(p) = __cpu_to_be64(x))
#define put_unaligned_le64(x, p) (*(__le64 *)(p) = __cpu_to_le64(x))

#endif
