/* SPDX-License-Identifier: GPL-2.0 */
/* What a router keeps for OSPF. */
#ifndef TESIGD_OSPF_INSTANCE_H
#define TESIGD_OSPF_INSTANCE_H

#include "lsa.h"
#include "tesigd/core/link.h"

#define MIN_LS_ARRIVAL SECOND
/* RFC 2328 has 5 s, which is too long for a reservation to go unannounced. */
#define MIN_LS_INTERVAL (MIN_LS_ARRIVAL + 100)
#define ORIGIN_DELAY 50
#define ROUTER_PRIORITY 1

enum packet_type { HELLO = 1, DESCRIPTION, REQUEST, UPDATE, ACK, PACKET_TYPES };

struct ospf_settings {
	uint32_t instance, area;
	uint32_t hello, dead, retransmit;
};

struct ospf {
	struct instance instance;
	struct table lsdb;
	size_t lsdb_bytes;
	struct timer age_timer, origin_timer;
	/* Not cleared, so that only the pages that packets reach are resident. */
	struct {
		uint8_t draft[UINT16_MAX], packet[UINT16_MAX];
	} * scratch;
};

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
	uint32_t options, sequence;
	struct lsa_key next; /* to describe */
	struct description heard;
	struct span sent; /* the body of the last */
	struct timer timer;
};

/* A link that is up has one. Who the neighbour is, is in link->peer. */
struct adjacency {
	struct ospf *ospf;
	struct link *link;
	enum neighbour_state state;
	bool adjacent, silent; /* the link's, as the TE database last saw them */
	uint64_t signed_sequence[PACKET_TYPES];

	int64_t last_hello;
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

#define adjacencies_for_each(adjacency, ospf)                      \
	list_for_each(link_, &(ospf)->instance.router->links->all) \
		if (((adjacency) = (*link_)->of[(ospf)->instance.index]))

static inline const struct ospf_settings *ospf_settings(const struct ospf *ospf)
{
	return ospf->instance.settings;
}

static inline const struct config *ospf_config(const struct ospf *ospf)
{
	return ospf->instance.router->config;
}

static inline uint32_t ospf_router_id(const struct ospf *ospf)
{
	return ospf_config(ospf)->self.router_id;
}

static inline int64_t ospf_now(const struct ospf *ospf)
{
	return router_now(ospf->instance.router);
}

static inline void ospf_timer_init(struct ospf *ospf, struct timer *timer, timer_handler *handler,
				   void *context)
{
	timer_init(timer, &ospf->instance.router->clock, URGENT, handler, context);
}

/* Soon brings this router's LSAs up to date. */
static inline void ospf_review_own_lsas(struct ospf *ospf)
{
	timer_within(&ospf->origin_timer, ORIGIN_DELAY);
}

#endif
