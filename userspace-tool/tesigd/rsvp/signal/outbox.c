// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/queue.h>

#include "outbox.h"
#include "tesigd/core/socket.h"

/* Each message takes a credit, and each acknowledgement gives one back. All come back after a
 * pause, so a neighbour that acknowledges nothing still gets this many each time.
 */
#define CREDITS 32
#define PAUSE 50
/* RFC 2961, 6.2. The wait doubles twice. */
#define FIRST_WAIT 500
#define STAGES 4
#define FEW_TRIES 3
#define MANY_TRIES 80 /* by then, the state that it is about has timed out */
#define MAX_PENDING 100000
#define MAX_ACKS 64
#define MIN_MTU 1280

/* Of two messages with one subject, only the later matters. */
struct subject {
	struct rsvp_key key;
	uint16_t type, gravity;
};

struct pending {
	struct subject subject;
	enum rsvp_type type;
	struct in6_addr to;
	TAILQ_ENTRY(pending) node;
	uint64_t id;
	int64_t due;
	int tries;
	size_t size;
	uint8_t body[];
};

TAILQ_HEAD(queue, pending);

struct outbox {
	struct table by_subject, by_id;
	struct queue stages[STAGES]; /* by how often each was sent, and then in order of time */
	int credits;
	int64_t posted;
	bool acknowledges, refuses_ids;
	struct timer timer;

	struct in6_addr ack_to;
	int ack_count;
	uint64_t acks[MAX_ACKS];
};

/* It goes to this neighbour whatever the routes say. RFC 2205, 3.1.3 and 3.1.5: a Path and its tear
 * are addressed from the head to the tail, with a Router Alert.
 */
static void address(struct datagram *datagram, const struct link *link, enum rsvp_type type,
		    const struct rsvp_key *key, const struct in6_addr *to)
{
	bool is_global = !address_is_link_local(to) && address_is_set(&link->global);

	*datagram = (struct datagram){ link->user.interface, is_global ? link->global : link->local,
				       *to, .hop_limit = RSVP_HOP_LIMIT };
	if (!message_is_end_to_end(type))
		return;
	datagram->src = key->head;
	datagram->dst = key->session.tail;
	datagram->has_alert = true;
}

static void transmit(const struct rsvp_peer *peer, enum rsvp_type type, const struct rsvp_key *key,
		     const struct in6_addr *to, uint64_t id, struct span body)
{
	struct router *router = peer->link->router;
	struct signature signature = { config_signing_key(router->config),
				       router_self(router)->router_id, 0 };
	uint8_t bytes[RSVP_MAX_PACKET];
	struct buffer message = BUFFER(bytes);
	struct datagram datagram;

	if (signature.key)
		signature.sequence = router_next_sequence(router);
	message_begin(&message, type, &signature);
	if (id && !peer->outbox->refuses_ids)
		put_long_object(&message, OBJECT_MESSAGE_ID, id);
	put_span(&message, body);
	message.full |= body.bad;
	message_end(&message, &signature);
	address(&datagram, peer->link, type, key, to);
	datagram.payload = buffer_span(&message);
	socket_send(peer->rsvp->instance.sockets, &datagram, &peer->link->peer.neighbour->address);
}

static struct queue *stage_of(struct outbox *outbox, const struct pending *pending)
{
	return &outbox->stages[pending->tries < STAGES ? pending->tries : STAGES - 1];
}

static void discard(struct outbox *outbox, struct pending *pending)
{
	TAILQ_REMOVE(stage_of(outbox, pending), pending, node);
	table_remove(&outbox->by_subject, pending);
	table_remove(&outbox->by_id, pending);
	free(pending);
}

static void send_acks(struct rsvp_peer *peer)
{
	struct outbox *outbox = peer->outbox;
	struct draft draft;

	if (!outbox->ack_count)
		return;
	draft_open(&draft, peer, RSVP_ACK, NULL, &outbox->ack_to);
	for (int i = 0; i < outbox->ack_count; i++)
		put_long_object(&draft.body, OBJECT_MESSAGE_ACK, outbox->acks[i]);
	outbox->ack_count = 0;
	transmit(peer, RSVP_ACK, NULL, &draft.to, 0, buffer_span(&draft.body));
}

/* A neighbour that is recovering leaves a message unanswered until it can deal with it. */
static int most_tries(const struct rsvp_peer *peer)
{
	if (peer->outbox->refuses_ids)
		return 1;
	if (peer->outbox->acknowledges || rsvp_now(peer->rsvp) < peer->recovers_until)
		return MANY_TRIES;
	return FEW_TRIES;
}

static void post(struct rsvp_peer *peer, struct pending *pending)
{
	struct outbox *outbox = peer->outbox;
	int doublings = pending->tries < STAGES - 2 ? pending->tries : STAGES - 2;

	transmit(peer, pending->type, &pending->subject.key, &pending->to,
		 pending->id | ACK_DESIRED, (struct span){ pending->body, pending->size, false });
	outbox->credits--;
	outbox->posted = rsvp_now(peer->rsvp);
	if (pending->tries + 1 >= most_tries(peer)) {
		discard(outbox, pending);
		return;
	}
	TAILQ_REMOVE(stage_of(outbox, pending), pending, node);
	pending->tries++;
	pending->due = outbox->posted + (FIRST_WAIT << doublings);
	TAILQ_INSERT_TAIL(stage_of(outbox, pending), pending, node);
}

static struct pending *most_overdue(const struct outbox *outbox)
{
	struct pending *found = NULL;

	for (int i = 0; i < STAGES; i++) {
		struct pending *first = TAILQ_FIRST(&outbox->stages[i]);

		if (first && (!found || first->due < found->due))
			found = first;
	}
	return found;
}

static void work(void *context)
{
	struct rsvp_peer *peer = context;
	struct outbox *outbox = peer->outbox;
	int64_t now = rsvp_now(peer->rsvp);
	struct pending *pending;

	send_acks(peer);
	if (peer->is_silent)
		return;
	if (now >= outbox->posted + PAUSE)
		outbox->credits = CREDITS;
	while ((pending = most_overdue(outbox)) && pending->due <= now && outbox->credits)
		post(peer, pending);
	if (pending)
		timer_by(&outbox->timer,
			 pending->due > now ? pending->due : outbox->posted + PAUSE);
}

void outbox_open(struct rsvp_peer *peer)
{
	struct outbox *outbox = zeroed(1, sizeof(*outbox));

	*outbox = (struct outbox){ .by_subject = TABLE(struct pending, subject),
				   .by_id = TABLE(struct pending, id),
				   .credits = CREDITS };
	for (int i = 0; i < STAGES; i++)
		TAILQ_INIT(&outbox->stages[i]);
	timer_init(&outbox->timer, &peer->link->router->clock, URGENT, work, peer);
	peer->outbox = outbox;
}

void outbox_close(struct rsvp_peer *peer)
{
	table_clear(&peer->outbox->by_subject);
	free(peer->outbox->by_id.items.at);
	timer_stop(&peer->outbox->timer);
	free(peer->outbox);
}

void outbox_resume(struct rsvp_peer *peer)
{
	timer_within(&peer->outbox->timer, 0);
}

/* A message is never fragmented. */
size_t outbox_room(const struct link *link)
{
	uint32_t mtu = link_mtu(link) > MIN_MTU ? link_mtu(link) : MIN_MTU;

	return (mtu < RSVP_MAX_PACKET ? mtu : RSVP_MAX_PACKET) - RSVP_OVERHEAD;
}

void draft_open(struct draft *draft, struct rsvp_peer *peer, enum rsvp_type type,
		const struct rsvp_key *key, const struct in6_addr *to)
{
	draft->peer = peer;
	draft->type = type;
	draft->key = key ? *key : (struct rsvp_key){ 0 };
	draft->gravity = GRAVITY_FAILURE;
	draft->to = to ? *to : peer->link->peer.neighbour->address;
	draft->body = (struct buffer){ .start = draft->bytes, .room = outbox_room(peer->link) };
}

static struct subject subject_of(const struct rsvp_key *key, enum rsvp_type type,
				 enum gravity gravity)
{
	if (type == RSVP_PATH_TEAR)
		type = RSVP_PATH;
	else if (type == RSVP_RESV_TEAR)
		type = RSVP_RESV;
	return (struct subject){ *key, type, gravity };
}

void outbox_withdraw(struct rsvp_peer *peer, const struct rsvp_key *key, enum rsvp_type type,
		     enum gravity gravity)
{
	struct subject subject = subject_of(key, type, gravity);
	struct pending *pending = peer ? table_find(&peer->outbox->by_subject, &subject) : NULL;

	if (pending)
		discard(peer->outbox, pending);
}

uint64_t outbox_deliver(const struct draft *draft)
{
	struct outbox *outbox = draft->peer->outbox;
	struct rsvp *rsvp = draft->peer->rsvp;
	struct pending *pending;

	outbox_withdraw(draft->peer, &draft->key, draft->type, draft->gravity);
	if (draft->body.full || outbox->by_id.items.count == MAX_PENDING)
		return 0;
	rsvp->last_number = rsvp->last_number + 1 ?: 1;
	pending = zeroed(1, sizeof(*pending) + draft->body.size);
	*pending =
		(struct pending){ .subject = subject_of(&draft->key, draft->type, draft->gravity),
				  .type = draft->type,
				  .to = draft->to,
				  .id = (uint64_t)rsvp->epoch << 32 | rsvp->last_number,
				  .due = rsvp_now(rsvp),
				  .size = draft->body.size };
	memcpy(pending->body, draft->bytes, pending->size);
	table_add(&outbox->by_subject, pending);
	table_add(&outbox->by_id, pending);
	TAILQ_INSERT_TAIL(&outbox->stages[0], pending, node);
	timer_within(&outbox->timer, 0);
	return outbox->refuses_ids ? 0 : pending->id;
}

/* RFC 3473, 9.3: a silent neighbour is sent only Hellos. */
void outbox_send(const struct draft *draft, uint64_t id)
{
	struct subject subject = subject_of(&draft->key, draft->type, draft->gravity);
	const struct rsvp_peer *peer = draft->peer;

	if (draft->type == RSVP_HELLO ||
	    (!peer->is_silent && !table_find(&peer->outbox->by_subject, &subject)))
		transmit(peer, draft->type, &draft->key, &draft->to, id, buffer_span(&draft->body));
}

void outbox_acknowledge(struct rsvp_peer *peer, const struct rsvp_message *message)
{
	struct outbox *outbox = peer->outbox;

	if (outbox->ack_count == MAX_ACKS || !address_equal(&outbox->ack_to, &message->hop))
		send_acks(peer);
	outbox->ack_to = message->hop;
	outbox->acks[outbox->ack_count++] = message->id;
	timer_within(&outbox->timer, 0);
}

static void hear_ack(struct outbox *outbox, uint64_t id)
{
	struct pending *pending = table_find(&outbox->by_id, &id);

	outbox->acknowledges = true;
	outbox->credits += outbox->credits < CREDITS;
	if (pending)
		discard(outbox, pending);
	if (outbox->by_id.items.count)
		timer_within(&outbox->timer, 0);
}

void outbox_hear_acks(struct rsvp_peer *peer, const struct rsvp_message *message)
{
	struct span rest = message->objects;
	struct object object;

	while (object_next(&rest, &object))
		if (object.type == OBJECT_MESSAGE_ACK)
			hear_ack(peer->outbox, get_u64(&object.body) & (ACK_DESIRED - 1));
}

/* From a neighbour that acknowledges, the error is one that it has passed on. */
bool outbox_hear_refusal(struct rsvp_peer *peer, const struct rsvp_message *message)
{
	if (!error_refuses_class(message->error.kind, CLASS_MESSAGE_ID) ||
	    peer->outbox->acknowledges)
		return false;
	peer->outbox->refuses_ids = true;
	return true;
}

bool outbox_numbers_messages(const struct rsvp_peer *peer)
{
	return !peer->outbox->refuses_ids;
}
