/* SPDX-License-Identifier: GPL-2.0 */
/* What all five packets share: the header, and the checksum or the trailer (RFC 5340 A.3). */
#ifndef TESIGD_OSPF_PACKET_H
#define TESIGD_OSPF_PACKET_H

#include "instance.h"

#define OSPF_PROTOCOL 89
#define PACKET_HEADER_SIZE 16

/* RFC 5340 A.2. Without the R-bit, no other router sends its traffic through this one. */
enum {
	OPTION_V6 = 0x1,
	OPTION_E = 0x2,
	OPTION_R = 0x10,
	OPTION_AT = 0x400,
	OPTION_BITS = 0xffffff,
	OWN_OPTIONS = OPTION_V6 | OPTION_E,
};

struct packet {
	uint8_t type;
	uint32_t router;
	struct in6_addr src;
	uint64_t sequence; /* of its trailer, or 0 */
	struct span body;
};

/* Returns NULL, or why the databases must be exchanged anew (RFC 2328 10.2's SeqNumberMismatch and
 * BadLSReq).
 */
typedef const char *packet_handler(struct adjacency *adjacency, struct packet *packet);

/* One that is being written. A router has one at a time. */
struct draft {
	struct adjacency *adjacency;
	enum packet_type type;
	struct buffer body;
	uint32_t items;
	int sent; /* packets so far */
};

extern const struct in6_addr all_spf_routers;

/* Returns whether it is sound, authentic, and for this instance and area. */
bool packet_read(const struct adjacency *adjacency, const struct datagram *datagram,
		 struct packet *packet);
uint32_t packet_options(const struct ospf *ospf);
/* The Internet checksum of @packet and its pseudo-header. A sound one gives 0xffff. */
uint16_t packet_sum(const struct in6_addr *src, const struct in6_addr *dst, struct span packet);

struct draft draft_begin(struct adjacency *adjacency, enum packet_type type);
bool draft_fits(const struct draft *draft, size_t size);
/* Leaves it as if just begun. */
void draft_send(struct draft *draft);
/* For a list that may take several packets: makes room for an item, and sends the last ones. */
void draft_add(struct draft *draft, size_t size);
void draft_end(struct draft *draft);

#endif
