/* SPDX-License-Identifier: GPL-2.0 */
/* HMAC-SHA-256, with which every protocol signs its messages. */
#ifndef TESIGD_BASE_DIGEST_H
#define TESIGD_BASE_DIGEST_H

#include "bytes.h"

#define DIGEST_SIZE 32

/* Of @message, but with @filler in place of the digest that is at @offset. */
void digest_make(struct span key, struct span message, size_t offset,
		 const uint8_t filler[DIGEST_SIZE], uint8_t digest[DIGEST_SIZE]);
bool digest_is_right(struct span key, struct span message, size_t offset,
		     const uint8_t filler[DIGEST_SIZE]);

/* Plain SHA-256. */
void digest_hash(struct span bytes, uint8_t digest[DIGEST_SIZE]);

#endif
