// SPDX-License-Identifier: GPL-2.0
#include <nettle/hmac.h>
#include <nettle/memops.h>

#include "digest.h"

void digest_make(struct span key, struct span message, size_t offset,
		 const uint8_t filler[DIGEST_SIZE], uint8_t digest[DIGEST_SIZE])
{
	struct hmac_sha256_ctx hmac;

	hmac_sha256_set_key(&hmac, key.size, key.at);
	hmac_sha256_update(&hmac, offset, message.at);
	hmac_sha256_update(&hmac, DIGEST_SIZE, filler);
	offset += DIGEST_SIZE;
	hmac_sha256_update(&hmac, message.size - offset, message.at + offset);
	hmac_sha256_digest(&hmac, DIGEST_SIZE, digest);
}

bool digest_is_right(struct span key, struct span message, size_t offset,
		     const uint8_t filler[DIGEST_SIZE])
{
	uint8_t digest[DIGEST_SIZE];

	digest_make(key, message, offset, filler, digest);
	return memeql_sec(digest, message.at + offset, DIGEST_SIZE);
}

void digest_hash(struct span bytes, uint8_t digest[DIGEST_SIZE])
{
	struct sha256_ctx hash;

	sha256_init(&hash);
	sha256_update(&hash, bytes.size, bytes.at);
	sha256_digest(&hash, DIGEST_SIZE, digest);
}
