// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lsa.h"

#define U_BIT 0x8000
#define SCOPE_BITS 0x6000
#define DO_NOT_AGE 0x8000
#define MAX_AGE_DIFF 900
#define AGE_SIZE 2
#define CHECKSUM_OFFSET 16

/* RFC 5340 4.5.2: an unknown type without the U-bit goes no further than its link. */
static bool has_link_scope(uint16_t type)
{
	static const uint16_t known[] = { 0x2001, 0x2002, 0x2003, 0x2004, 0x4005, 0x2007, 0x2009 };

	for (size_t i = 0; i < sizeof(known) / sizeof(*known); i++)
		if (type == known[i])
			return false;
	return !(type & U_BIT) || !(type & SCOPE_BITS);
}

struct lsa_key lsa_key(int ifindex, uint16_t type, uint32_t id, uint32_t router)
{
	return (struct lsa_key){ router, type, id, has_link_scope(type) ? ifindex : 0 };
}

bool lsa_belongs_on(const struct lsa_key *key, int ifindex)
{
	return !key->scope || key->scope == (uint32_t)ifindex;
}

struct lsa_header lsa_get_header(struct span *span, int ifindex)
{
	uint16_t age = get_u16(span) & ~DO_NOT_AGE, type = get_u16(span);
	uint32_t id = get_u32(span), router = get_u32(span);
	struct lsa_header header = { .key = lsa_key(ifindex, type, id, router),
				     .age = age < MAX_AGE ? age : MAX_AGE };

	header.sequence = (int32_t)get_u32(span);
	header.checksum = get_u16(span);
	header.size = get_u16(span);
	return header;
}

void lsa_put_header(struct buffer *buffer, const struct lsa_header *header)
{
	put_u16(buffer, header->age);
	put_u16(buffer, header->key.type);
	put_u32(buffer, header->key.id);
	put_u32(buffer, header->key.router);
	put_u32(buffer, header->sequence);
	put_u16(buffer, header->checksum);
	put_u16(buffer, header->size);
}

/* RFC 5340 4.5.1, RFC 2328 12.1.6: one scope and one sequence number are reserved. */
bool lsa_header_is_valid(const struct lsa_header *header)
{
	return (header->key.type & SCOPE_BITS) != SCOPE_BITS &&
	       header->sequence >= FIRST_SEQUENCE && header->size >= LSA_HEADER_SIZE;
}

/* RFC 2328 12.1.7: Fletcher's, of all but the age. Two more octets bring both sums to 0. */
uint16_t lsa_checksum(const struct lsa_header *header, struct span body)
{
	uint8_t bytes[LSA_HEADER_SIZE];
	struct buffer start = BUFFER(bytes);
	size_t size = LSA_HEADER_SIZE + body.size;
	uint64_t sum = 0, sums = 0, x, y;

	lsa_put_header(&start, header);
	set_u16(&start, CHECKSUM_OFFSET, 0);
	for (size_t i = AGE_SIZE; i < size; i++) {
		sum += i < LSA_HEADER_SIZE ? bytes[i] : body.at[i - LSA_HEADER_SIZE];
		sums += sum;
	}
	x = ((size - CHECKSUM_OFFSET - 1) * sum + 255 - sums % 255) % 255;
	y = 255 - (sum + x) % 255;
	return (x ?: 255) << 8 | y;
}

/* RFC 2328 13.1 */
int lsa_compare(struct lsa_header a, struct lsa_header b)
{
	if (a.sequence != b.sequence)
		return a.sequence > b.sequence ? 1 : -1;
	if (a.checksum != b.checksum)
		return a.checksum - b.checksum;
	if ((a.age == MAX_AGE) != (b.age == MAX_AGE))
		return a.age - b.age;
	return abs(a.age - b.age) > MAX_AGE_DIFF ? b.age - a.age : 0;
}
