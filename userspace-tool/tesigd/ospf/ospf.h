/* SPDX-License-Identifier: GPL-2.0 */
/* OSPFv3 (RFC 5340, which builds on RFC 2328) on point-to-point links, in one area. */
#ifndef TESIGD_OSPF_OSPF_H
#define TESIGD_OSPF_OSPF_H

#include "lsdb.h"
#include "packet.h"
#include "tesigd/base/loop.h"

#define ONE_SECOND 1000LL
#define MIN_LS_ARRIVAL ONE_SECOND
/* RFC 2328 has 5 s, which is too long for a reservation to go unannounced. */
#define MIN_LS_INTERVAL (MIN_LS_ARRIVAL + 100)

/* On a point-to-point link, 2-Way leads straight to ExStart. */
enum neighbour_state { OSPF_DOWN, OSPF_INIT, OSPF_EXSTART, OSPF_EXCHANGE, OSPF_LOADING, OSPF_FULL };

/* What tells one Database Description from the next. */
struct description {
	uint32_t options, sequence;
	uint8_t flags;
};

struct exchange {
	bool master; /* this router is */
	bool more;   /* the database is not all described */
	uint32_t sequence;
	struct lsa_key next; /* to describe */
	struct description heard;
	struct span sent; /* the body of the last */
	struct timer timer;
};

/* A link that is up has one. Who it is, is in link->peer. */
struct neighbour {
	struct link *link;
	enum neighbour_state state;
	bool adjacent, silent; /* link->peer, as the TE database last saw it */
	uint64_t signed_sequence[PACKET_TYPES];

	int64_t greeted;
	struct timer hello_timer, dead_timer;
	struct exchange exchange;

	struct table requests;
	int asked; /* of those, in the last packet */
	struct timer request_timer;

	struct table retransmissions;
	struct timer flood_timer;

	LIST(struct lsa_header) acks;
	struct timer ack_timer;
};

/* neighbour.c */
extern struct neighbour *neighbours[LINK_SLOTS];

#define neighbours_for_each(neighbour)                   \
	for (int slot_ = 0; slot_ < LINK_SLOTS; slot_++) \
		if (((neighbour) = neighbours[slot_]))

void neighbour_add(struct link *link);
void neighbour_remove(struct neighbour *neighbour);
void neighbour_enter(struct neighbour *neighbour, enum neighbour_state state);
/* Ends any adjacency, and goes back to @state. */
void neighbour_reset(struct neighbour *neighbour, enum neighbour_state state, const char *why);
bool neighbours_are_exchanging(void);

/* hello.c */
void ospf_hello_init(struct neighbour *neighbour);
/* With @news, the next is sent at once. */
void ospf_hello_schedule(struct neighbour *neighbour, bool news);
void ospf_hello_receive(struct neighbour *neighbour, struct packet *packet);

/* exchange.c */
void exchange_init(struct neighbour *neighbour);
void exchange_clear(struct neighbour *neighbour);
void exchange_start(struct neighbour *neighbour);
void exchange_receive(struct neighbour *neighbour, struct packet *packet);

/* request.c */
void request_init(struct neighbour *neighbour);
void request_clear(struct neighbour *neighbour);
void request_add(struct neighbour *neighbour, const struct lsa_header *header);
/* Compares @header with the instance that is wanted, which it may settle. 1 if none is. */
int request_settle(struct neighbour *neighbour, const struct lsa_header *header);
void request_receive(struct neighbour *neighbour, struct packet *packet);

/* update.c */
void update_receive(struct neighbour *neighbour, struct packet *packet);

/* flood.c */
void flood_init(struct neighbour *neighbour);
void flood_clear(struct neighbour *neighbour);
/* @from may be NULL. */
void flood(const struct lsa *lsa, const struct neighbour *from);
void flood_to(struct neighbour *neighbour, const struct lsa *lsa);
/* Returns whether the neighbour had yet to acknowledge it. */
bool flood_cancel(struct neighbour *neighbour, const struct lsa *lsa);
bool flood_is_pending(const struct lsa *lsa);
/* Adds it to a Link State Update. */
void flood_put(struct draft *update, const struct lsa *lsa);

/* ack.c */
void ack_init(struct neighbour *neighbour);
void ack_clear(struct neighbour *neighbour);
void ack_add(struct neighbour *neighbour, const struct lsa_header *header);
void ack_receive(struct neighbour *neighbour, struct packet *packet);

/* origin.c */
void origin_open(void);
/* Soon brings this router's LSAs up to date. */
void origin_review(void);

/* te.c */
void te_put_router(struct buffer *body);
void te_put_link(struct buffer *body, const struct link *link);
void te_changed(void);

#endif
