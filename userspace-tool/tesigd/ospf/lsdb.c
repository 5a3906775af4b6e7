// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "ospf.h"

/* Long enough for the next instance of one of ours to take its sequence number from it. */
#define FLUSHED_TIME (2 * MIN_LS_INTERVAL)

struct table lsdb = TABLE(struct lsa, header.key);

static size_t lsdb_bytes;
static struct timer timer;

struct lsa_header lsdb_header(const struct lsa *lsa)
{
	struct lsa_header header = lsa->header;
	int64_t age = header.age + (loop_now() - lsa->installed) / ONE_SECOND;

	header.age = age < MAX_AGE ? age : MAX_AGE;
	return header;
}

/* There is always room for those that this router originates. */
bool lsdb_has_room(const struct lsa_header *header)
{
	const struct lsa *held = table_find(&lsdb, &header->key);

	if (!held)
		return lsdb.items.count < MAX_LSAS && lsdb_bytes + header->size <= MAX_LSDB_BYTES;
	return held->wanted || header->size <= held->header.size ||
	       lsdb_bytes - held->header.size + header->size <= MAX_LSDB_BYTES;
}

/* RFC 2328 13.2 */
struct lsa *lsdb_install(const struct lsa_header *header, struct span body, enum lsa_source source)
{
	struct lsa *lsa = table_find(&lsdb, &header->key);

	if (header->key.type == LSA_TE && (!lsa || !span_equal(lsa->body, body) ||
					   lsa_is_flushed(lsa) != (header->age == MAX_AGE)))
		te_changed();
	if (!lsa) {
		lsa = zeroed(1, sizeof(*lsa));
		lsa->header.key = header->key;
		table_add(&lsdb, lsa);
	}
	lsdb_bytes = lsdb_bytes - lsa->header.size + header->size;
	lsa->header = *header;
	span_keep(&lsa->body, body);
	lsa->source = source;
	lsa->installed = loop_now();
	return lsa;
}

/* RFC 2328 14.1 */
void lsdb_flush(struct lsa *lsa)
{
	lsa->header.age = MAX_AGE;
	lsa->installed = loop_now();
	if (lsa->header.key.type == LSA_TE)
		te_changed();
	flood(lsa, NULL);
}

static void discard(struct lsa *lsa)
{
	if (lsa->wanted)
		origin_review();
	lsdb_bytes -= lsa->header.size;
	table_remove(&lsdb, lsa);
	span_keep(&lsa->body, (struct span){ 0 });
	free(lsa);
}

void lsdb_forget(const struct link *link)
{
	struct lsa *lsa;

	table_for_each_safe(lsa, &lsdb)
		if (lsa->header.key.scope == link->slot + 1)
			discard(lsa);
}

/* RFC 2328 14 */
static void grow_older(void *context)
{
	bool exchanging = neighbours_are_exchanging();
	int64_t now = loop_now();
	struct lsa *lsa;

	(void)context;
	table_for_each_safe(lsa, &lsdb) {
		if (!lsa_is_flushed(lsa)) {
			if (lsdb_header(lsa).age == MAX_AGE)
				lsdb_flush(lsa);
		} else if (!exchanging && now - lsa->installed > FLUSHED_TIME &&
			   !flood_is_pending(lsa)) {
			discard(lsa);
		}
	}
	timer_after(&timer, ONE_SECOND);
}

void lsdb_open(void)
{
	timer_init(&timer, grow_older, NULL);
	timer_after(&timer, ONE_SECOND);
}
