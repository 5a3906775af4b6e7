// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "auth.h"

#define AUTH_HMAC 1
#define PROTOCOL_ID 1
#define APAD_WORD 0x878fe1f3

struct signer {
	uint8_t key[MAX_SECRET + 2], apad[DIGEST_SIZE];
};

/* RFC 7166 4.5 */
static struct span prepare(struct signer *signer, const struct key *key, const struct in6_addr *src)
{
	struct buffer secret = BUFFER(signer->key), apad = BUFFER(signer->apad);

	put_address(&apad, src);
	while (apad.size < DIGEST_SIZE)
		put_u32(&apad, APAD_WORD);
	put_bytes(&secret, key->secret, strlen(key->secret));
	put_u16(&secret, PROTOCOL_ID);
	if (secret.size > DIGEST_SIZE) {
		digest_hash(buffer_span(&secret), signer->key);
		secret.size = DIGEST_SIZE;
	}
	return buffer_span(&secret);
}

/* RFC 7166 4.1 */
void auth_sign(struct buffer *packet, const struct key *key, uint64_t sequence,
	       const struct in6_addr *src)
{
	struct signer signer;
	struct span secret = prepare(&signer, key, src);
	size_t offset;

	put_u16(packet, AUTH_HMAC);
	put_u16(packet, TRAILER_SIZE);
	put_u16(packet, 0);
	put_u16(packet, key->id);
	put_u64(packet, sequence);
	offset = packet->size;
	put_zeros(packet, DIGEST_SIZE);
	if (!packet->full)
		digest_make(secret, buffer_span(packet), offset, signer.apad,
			    packet->start + offset);
}

static bool is_signed_with(const struct datagram *datagram, const struct key *key)
{
	struct signer signer;

	return digest_is_right(prepare(&signer, key, &datagram->src), datagram->payload,
			       datagram->payload.size - DIGEST_SIZE, signer.apad);
}

/* RFC 7166 4.6. The trailer is last: link-local signalling may come before it. */
bool auth_check(const struct config *config, const struct datagram *datagram, size_t size,
		uint64_t *sequence)
{
	struct span trailer = datagram->payload;
	struct interface *interface = datagram->interface;
	uint16_t type, length, id;

	if (trailer.size == size) {
		interface_complain(interface,
				   "the neighbour does not sign OSPF, and this router has a key");
		return false;
	}
	get_span(&trailer, trailer.size < size + TRAILER_SIZE ? size : trailer.size - TRAILER_SIZE);
	type = get_u16(&trailer);
	length = get_u16(&trailer);
	get_u16(&trailer);
	id = get_u16(&trailer);
	*sequence = get_u64(&trailer);
	if (type != AUTH_HMAC || length != TRAILER_SIZE || trailer.size != DIGEST_SIZE)
		interface_complain(interface, "the neighbour does not sign OSPF with HMAC-SHA-256");
	else if (!config_key(config, id))
		interface_complain(interface,
				   "the neighbour signs OSPF with key %u, which this router lacks",
				   id);
	else if (!is_signed_with(datagram, config_key(config, id)))
		interface_complain(interface,
				   "the neighbour signs OSPF with another secret for key %u", id);
	else
		return true;
	return false;
}
