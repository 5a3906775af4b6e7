/* SPDX-License-Identifier: GPL-2.0 */
/* What a router keeps for RSVP, and for the neighbour on each link. */
#ifndef TESIGD_RSVP_SIGNAL_INSTANCE_H
#define TESIGD_RSVP_SIGNAL_INSTANCE_H

#include "tesigd/core/ted.h"
#include "tesigd/rsvp/wire/write.h"

struct link_name {
	char text[IFNAMSIZ];
};

struct rsvp_settings {
	uint32_t hello, refresh;
	LIST(struct link_name) lenient_links; /* those with "ttl-security off" */
};

struct rsvp;

/* What a head end signals, or finds signalled after a restart. */
struct rsvp_order {
	struct rsvp_key key;
	const char *name;
	uint64_t bandwidth;
	uint16_t l3pid;
	struct route route;
};

/* How signalling tells the head end of its paths. @user is what path_signal() was given. */
struct head_ops {
	/* With @reassured, it is no longer suspect. */
	void (*reserved)(void *user, uint32_t label, bool reassured);
	/* The error's node asks for another route, but the path may still be forwarding. */
	void (*suspect)(void *user, const struct rsvp_error *error);
	/* The head must tear it down. With no @error, the reservation has gone. */
	void (*failed)(void *user, const struct rsvp_error *error);
	/* A path of an earlier run, less its name. It is torn down unless this signals it. */
	void (*found)(struct rsvp *rsvp, const struct rsvp_order *order);
};

struct recovery {
	uint32_t time; /* as the neighbours are told */
	bool is_learning, is_holding;
	int64_t unsettled, learning_ends, holding_ends;
	struct timer timer;
};

struct rsvp {
	struct instance instance;
	struct table states;
	uint32_t epoch, last_number; /* of its MESSAGE_IDs */
	struct recovery recovery;
	const struct head_ops *head_ops;
	struct head *head;
};

/* A link has one while it has a peer. The pointers belong to the files of those names. */
struct rsvp_peer {
	struct rsvp *rsvp;
	struct link *link;
	struct hello_state *hello_state;
	struct outbox *outbox;
	struct guard *guard;

	bool is_silent;
	bool numbers_messages;	   /* it has sent a MESSAGE_ID */
	bool takes_recovery_label; /* it is recovering, and is not of the first release */
	int64_t recovers_until;	   /* by its last Hello */
};

static inline const struct rsvp_settings *rsvp_settings(const struct rsvp *rsvp)
{
	return rsvp->instance.settings;
}

static inline struct router *rsvp_router(const struct rsvp *rsvp)
{
	return rsvp->instance.router;
}

static inline int64_t rsvp_now(const struct rsvp *rsvp)
{
	return router_now(rsvp_router(rsvp));
}

/* NULL if @link is, or has no peer. */
static inline struct rsvp_peer *rsvp_peer(const struct rsvp *rsvp, const struct link *link)
{
	return link ? link->of[rsvp->instance.index] : NULL;
}

static inline struct rsvp_error rsvp_own_error(const struct rsvp *rsvp, uint32_t kind)
{
	return (struct rsvp_error){ router_self(rsvp_router(rsvp))->address, kind, 0 };
}

/* Whether it is a tesigd of the first release, which reads less than the RFCs allow. */
static inline bool rsvp_peer_is_legacy(const struct rsvp_peer *peer)
{
	const struct ted_router *router = ted_router(peer->link->router->ted, peer->link->peer.id);

	return router && router->is_legacy;
}

/* Returns whether the message is to be acknowledged. One that is not may come again. */
typedef bool message_handler(struct rsvp_peer *peer, const struct rsvp_message *message);

#endif
