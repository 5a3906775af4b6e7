// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lsdb.h"
#include "tesigd/core/ted.h"

struct lsa *lsdb_of_type(const struct ospf *ospf, uint32_t router, uint16_t type, int index)
{
	const struct lsa_key first = { .router = router, .type = type };
	struct lsa *lsa = table_at(&ospf->lsdb, table_place(&ospf->lsdb, &first) + index);

	return lsa && lsa->header.key.router == router && lsa->header.key.type == type ? lsa : NULL;
}

struct lsa_header lsdb_header(const struct ospf *ospf, const struct lsa *lsa)
{
	struct lsa_header header = lsa->header;
	int64_t age = header.age + (ospf_now(ospf) - lsa->installed) / SECOND;

	header.age = age < MAX_AGE ? age : MAX_AGE;
	return header;
}

/* RFC 2328 13.3 (5) */
void lsdb_put(struct draft *update, const struct lsa *lsa)
{
	struct lsa_header header = lsdb_header(update->adjacency->ospf, lsa);

	header.age += header.age < MAX_AGE;
	draft_add(update, header.size);
	lsa_put_header(&update->body, &header);
	put_span(&update->body, lsa->body);
}

/* There is always room for those that this router originates. */
bool lsdb_has_room(const struct ospf *ospf, const struct lsa_header *header)
{
	const struct lsa *held = table_find(&ospf->lsdb, &header->key);

	if (!held)
		return ospf->lsdb.items.count < MAX_LSAS &&
		       ospf->lsdb_bytes + header->size <= MAX_LSDB_BYTES;
	return held->wanted || header->size <= held->header.size ||
	       ospf->lsdb_bytes - held->header.size + header->size <= MAX_LSDB_BYTES;
}

void lsdb_note_change(struct ospf *ospf, const struct lsa *lsa)
{
	if (lsa->header.key.type == LSA_TE || lsa->header.key.type == LSA_ROUTER)
		ted_changed(ospf->instance.router->ted);
}

/* RFC 2328 13.2 */
struct lsa *lsdb_install(struct ospf *ospf, const struct lsa_header *header, struct span body,
			 enum lsa_source source)
{
	struct lsa *lsa = table_find(&ospf->lsdb, &header->key);
	bool differs = !lsa || !span_equal(lsa->body, body) ||
		       lsa_is_flushed(lsa) != (header->age == MAX_AGE);

	if (!lsa) {
		lsa = zeroed(1, sizeof(*lsa));
		lsa->header.key = header->key;
		table_add(&ospf->lsdb, lsa);
	}
	ospf->lsdb_bytes = ospf->lsdb_bytes - lsa->header.size + header->size;
	lsa->header = *header;
	span_keep(&lsa->body, body);
	lsa->source = source;
	lsa->installed = ospf_now(ospf);
	if (differs)
		lsdb_note_change(ospf, lsa);
	return lsa;
}

void lsdb_discard(struct ospf *ospf, struct lsa *lsa)
{
	if (lsa->wanted)
		ospf_review_own_lsas(ospf);
	ospf->lsdb_bytes -= lsa->header.size;
	table_remove(&ospf->lsdb, lsa);
	span_keep(&lsa->body, (struct span){ 0 });
	free(lsa);
}

void lsdb_forget(struct ospf *ospf, const struct link *link)
{
	struct lsa *lsa;

	table_for_each_safe(lsa, &ospf->lsdb)
		if (lsa->header.key.scope == (uint32_t)link->ifindex)
			lsdb_discard(ospf, lsa);
}
