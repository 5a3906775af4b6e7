/* SPDX-License-Identifier: GPL-2.0 */
/* A link state advertisement, as it is on the wire (RFC 5340 A.4). Ages are in seconds. */
#ifndef TESIGD_OSPF_LSA_H
#define TESIGD_OSPF_LSA_H

#include "tesigd/base/bytes.h"

#define LSA_HEADER_SIZE 20
#define POINT_TO_POINT 1 /* a type of link, in Router-LSAs and TE LSAs */
#define MAX_AGE 3600
#define FIRST_SEQUENCE (-INT32_MAX)
#define LAST_SEQUENCE INT32_MAX

enum { LSA_ROUTER = 0x2001, LSA_LINK = 0x0008, LSA_TE = 0xa00a };

/* A router's LSAs are next to each other in a table, and so are those of each type. */
struct lsa_key {
	uint32_t router, type, id;
	uint32_t scope; /* the ifindex of the only link that it is flooded on, or 0 */
};

struct lsa_header {
	struct lsa_key key;
	int32_t sequence;
	uint16_t age, checksum, size;
};

/* Of one that was heard on, or is made for, the link with @ifindex. */
struct lsa_key lsa_key(int ifindex, uint16_t type, uint32_t id, uint32_t router);
bool lsa_belongs_on(const struct lsa_key *key, int ifindex);

struct lsa_header lsa_get_header(struct span *span, int ifindex);
void lsa_put_header(struct buffer *buffer, const struct lsa_header *header);
bool lsa_header_is_valid(const struct lsa_header *header);
uint16_t lsa_checksum(const struct lsa_header *header, struct span body);
/* Above 0 if @a is the more recent, and 0 if they are the same instance. */
int lsa_compare(struct lsa_header a, struct lsa_header b);

#endif
