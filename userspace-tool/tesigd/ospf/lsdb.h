/* SPDX-License-Identifier: GPL-2.0 */
/* The link state database, of all scopes. */
#ifndef TESIGD_OSPF_LSDB_H
#define TESIGD_OSPF_LSDB_H

#include "lsa.h"
#include "tesigd/base/table.h"

#define MAX_LSAS 50000
#define MAX_LSDB_BYTES (16 << 20)

enum lsa_source { ORIGINATED, REQUESTED, FLOODED };

struct lsa {
	struct lsa_header header; /* with the age that it had when it was installed */
	struct span body;
	enum lsa_source source;
	int64_t installed;
	int64_t next_origination, next_return; /* the earliest times for these */
	bool wanted;			       /* this router originates it */
};

extern struct table lsdb;

void lsdb_open(void);
bool lsdb_has_room(const struct lsa_header *header);
/* Takes the place of any other instance, in the same struct. */
struct lsa *lsdb_install(const struct lsa_header *header, struct span body, enum lsa_source source);
/* Ages it out, here and everywhere. */
void lsdb_flush(struct lsa *lsa);
/* Removes those of that scope. */
void lsdb_forget(const struct link *link);

/* With the age that it has now. */
struct lsa_header lsdb_header(const struct lsa *lsa);

/* Ageing flushes an LSA within a second of MaxAge. */
static inline bool lsa_is_flushed(const struct lsa *lsa)
{
	return lsa->header.age == MAX_AGE;
}

#endif
