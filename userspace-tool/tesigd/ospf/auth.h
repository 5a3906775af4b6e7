/* SPDX-License-Identifier: GPL-2.0 */
/* The authentication trailer (RFC 7166), with HMAC-SHA-256. */
#ifndef TESIGD_OSPF_AUTH_H
#define TESIGD_OSPF_AUTH_H

#include "tesigd/base/digest.h"
#include "tesigd/core/interface.h"

#define TRAILER_SIZE (16 + DIGEST_SIZE)

void auth_sign(struct buffer *packet, const struct key *key, uint64_t sequence,
	       const struct in6_addr *src);
/* @size is that of the packet before the trailer. */
bool auth_check(const struct config *config, const struct datagram *datagram, size_t size,
		uint64_t *sequence);

#endif
