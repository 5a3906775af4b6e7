/* SPDX-License-Identifier: GPL-2.0 */
/* The link state database, of all scopes. */
#ifndef TESIGD_OSPF_LSDB_H
#define TESIGD_OSPF_LSDB_H

#include "packet.h"

#define MAX_LSAS 50000
#define MAX_LSDB_BYTES (16 << 20)

enum lsa_source { ORIGINATED, REQUESTED, FLOODED };

struct lsa {
	struct lsa_header header; /* with the age that it had when it was installed */
	struct span body;
	enum lsa_source source;
	int64_t installed;
	int64_t next_origination, next_return; /* the earliest times for these */
	bool wanted, was_wanted;	       /* this router originates it */
};

bool lsdb_has_room(const struct ospf *ospf, const struct lsa_header *header);
/* Takes the place of any other instance, in the same struct. */
struct lsa *lsdb_install(struct ospf *ospf, const struct lsa_header *header, struct span body,
			 enum lsa_source source);
/* Tells the TE database, if it is made from LSAs of that type. */
void lsdb_note_change(struct ospf *ospf, const struct lsa *lsa);
void lsdb_discard(struct ospf *ospf, struct lsa *lsa);
/* Removes those of that scope. */
void lsdb_forget(struct ospf *ospf, const struct link *link);

/* One of a router's LSAs of one type, in turn from an @index of 0. NULL past the last. */
struct lsa *lsdb_of_type(const struct ospf *ospf, uint32_t router, uint16_t type, int index);
/* With the age that it has now. */
struct lsa_header lsdb_header(const struct ospf *ospf, const struct lsa *lsa);
/* Adds it to a Link State Update. */
void lsdb_put(struct draft *update, const struct lsa *lsa);

/* Ageing flushes an LSA within a second of MaxAge. */
static inline bool lsa_is_flushed(const struct lsa *lsa)
{
	return lsa->header.age == MAX_AGE;
}

#endif
