/* SPDX-License-Identifier: GPL-2.0 */
/* What all five packets share: the header, and the checksum or the trailer (RFC 5340 A.3). */
#ifndef TESIGD_OSPF_PACKET_H
#define TESIGD_OSPF_PACKET_H

#include "tesigd/raw.h"

#define OSPF_PROTOCOL 89
#define PACKET_HEADER_SIZE 16

enum packet_type { HELLO = 1, DESCRIPTION, REQUEST, UPDATE, ACK, PACKET_TYPES };

/* RFC 5340 A.2. Without the R-bit, no other router sends its traffic through this one. */
enum { OPTION_V6 = 0x1, OPTION_E = 0x2, OPTION_AT = 0x400, OWN_OPTIONS = OPTION_V6 | OPTION_E };

struct packet {
	uint8_t type;
	uint32_t router;
	struct in6_addr src;
	uint64_t sequence; /* of its trailer, or 0 */
	struct span body;
};

/* One that is being written. There is one at a time. */
struct draft {
	struct link *link;
	enum packet_type type;
	struct buffer body;
	uint32_t items;
	int sent; /* packets so far */
};

extern const struct in6_addr all_spf_routers;
extern int ospf_socket;

/* Returns whether it is sound, authentic, and for this instance and area. */
bool packet_read(const struct datagram *datagram, struct packet *packet);
uint32_t packet_options(void);

struct draft draft_begin(struct link *link, enum packet_type type);
bool draft_fits(const struct draft *draft, size_t size);
/* Leaves it as if just begun. */
void draft_send(struct draft *draft);
/* For a list that may take several packets: makes room for an item, and sends the last ones. */
void draft_add(struct draft *draft, size_t size);
void draft_end(struct draft *draft);

#endif
