// SPDX-License-Identifier: GPL-2.0
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "outbox.h"
#include "tesigd/base/loop.h"
#include "tesigd/base/table.h"
#include "tesigd/raw.h"

#define WINDOW 32
#define FIRST_WAIT 500
#define LONGEST_WAIT 2000
#define MAX_TRIES 80 /* by then, the state that it is about has timed out */
#define MAX_LETTERS 100000
#define ROUTER_ALERT_RSVP 1

/* Of two messages with one subject, only the later matters. */
struct subject {
	struct rsvp_key key;
	uint32_t type;
};

struct letter {
	struct subject subject;
	enum rsvp_type type;
	TAILQ_ENTRY(letter) node;
	uint64_t id;
	int64_t due;
	int tries;
	size_t size;
	uint8_t body[];
};

TAILQ_HEAD(letters, letter);

struct outbox {
	struct link *link;
	struct table all;
	struct letters waiting, sent;
	int sent_count;
	int ack_count;
	uint64_t acks[RSVP_MAX_ACKS];
	struct timer timer;
};

static struct outbox *outboxes[LINK_SLOTS];
static int socket_fd;
static uint64_t epoch;

void outbox_use_socket(int fd)
{
	socket_fd = fd;
	epoch = (uint64_t)(random() & 0xffffff) << 32;
}

/* The header is the daemon's own, so that a Path goes to this neighbour whatever the routes say.
 * RFC 2205, 3.1.3 and 3.1.5: it is addressed from the head to the tail, with a Router Alert.
 */
static void transmit(struct link *link, enum rsvp_type type, const struct rsvp_key *ends,
		     uint64_t id, struct span body)
{
	bool alerts = type == RSVP_PATH || type == RSVP_PATH_TEAR;
	const struct key *key = config.keys.count ? config.keys.at : NULL;
	uint8_t message_bytes[RSVP_MAX_SIZE], packet_bytes[RSVP_MAX_SIZE + 48];
	struct buffer message = BUFFER(message_bytes), packet = BUFFER(packet_bytes);

	message_begin(&message, type, key);
	if (id)
		message_put_id(&message, id, false);
	put_span(&message, body);
	message.full |= body.bad;
	message_end(&message, key);

	put_u32(&packet, 6 << 28 | IPTOS_CLASS_CS6 << 20);
	put_u16(&packet, message.size + (alerts ? 8 : 0));
	put_u8(&packet, alerts ? IPPROTO_HOPOPTS : IPPROTO_RSVP);
	put_u8(&packet, RSVP_HOP_LIMIT);
	put_address(&packet, alerts ? &ends->head : &link->local);
	put_address(&packet, alerts ? &ends->session.tail : &link->peer.address);
	if (alerts) {
		put_u32(&packet, IPPROTO_RSVP << 24 | IP6OPT_ROUTER_ALERT << 8 | 2);
		put_u32(&packet, ROUTER_ALERT_RSVP << 16 | IP6OPT_PADN << 8);
	}
	put_span(&packet, buffer_span(&message));
	packet.full |= message.full;
	raw_send(socket_fd, link, &link->peer.address, buffer_span(&packet));
}

static void discard(struct outbox *outbox, struct letter *letter)
{
	struct letters *queue = letter->tries ? &outbox->sent : &outbox->waiting;

	TAILQ_REMOVE(queue, letter, node);
	outbox->sent_count -= !!letter->tries;
	table_remove(&outbox->all, letter);
	free(letter);
}

static void send_acks(struct outbox *outbox)
{
	uint8_t bytes[RSVP_MAX_BODY];
	struct buffer body = BUFFER(bytes);

	for (int i = 0; i < outbox->ack_count; i++)
		message_put_id(&body, outbox->acks[i], true);
	if (outbox->ack_count)
		transmit(outbox->link, RSVP_ACK, NULL, 0, buffer_span(&body));
	outbox->ack_count = 0;
}

static void post(struct outbox *outbox, struct letter *letter)
{
	letter->due =
		loop_now() + (letter->tries < 2 ? FIRST_WAIT * (1 + letter->tries) : LONGEST_WAIT);
	letter->tries++;
	transmit(outbox->link, letter->type, &letter->subject.key, letter->id,
		 (struct span){ letter->body, letter->size, false });
}

static void work(void *context)
{
	struct outbox *outbox = context;
	struct letter *letter, *next;

	send_acks(outbox);
	for (letter = TAILQ_FIRST(&outbox->sent); letter; letter = next) {
		next = TAILQ_NEXT(letter, node);
		if (letter->due <= loop_now() && letter->tries == MAX_TRIES)
			discard(outbox, letter);
		else if (letter->due <= loop_now())
			post(outbox, letter);
	}
	while (outbox->sent_count < WINDOW && (letter = TAILQ_FIRST(&outbox->waiting))) {
		TAILQ_REMOVE(&outbox->waiting, letter, node);
		TAILQ_INSERT_TAIL(&outbox->sent, letter, node);
		outbox->sent_count++;
		post(outbox, letter);
	}
	TAILQ_FOREACH(letter, &outbox->sent, node)
		timer_by(&outbox->timer, letter->due);
}

void outbox_open(struct link *link)
{
	struct outbox *outbox = zeroed(1, sizeof(*outbox));

	*outbox = (struct outbox){ .link = link, .all = TABLE(struct letter, subject) };
	TAILQ_INIT(&outbox->waiting);
	TAILQ_INIT(&outbox->sent);
	timer_init(&outbox->timer, work, outbox);
	outboxes[link->slot] = outbox;
}

void outbox_close(struct link *link)
{
	struct outbox *outbox = outboxes[link->slot];

	table_clear(&outbox->all);
	timer_free(&outbox->timer);
	free(outbox);
	outboxes[link->slot] = NULL;
}

static struct subject subject_of(const struct rsvp_key *key, enum rsvp_type type)
{
	return (struct subject){ *key, type == RSVP_PATH_TEAR ? RSVP_PATH :
				       type == RSVP_RESV_TEAR ? RSVP_RESV :
								type };
}

void outbox_withdraw(struct link *link, const struct rsvp_key *key, enum rsvp_type type)
{
	struct outbox *outbox = outboxes[link->slot];
	struct subject subject = subject_of(key, type);
	struct letter *letter = outbox ? table_find(&outbox->all, &subject) : NULL;

	if (!letter)
		return;
	discard(outbox, letter);
	timer_within(&outbox->timer, 0);
}

void outbox_deliver(struct link *link, const struct rsvp_message *message)
{
	struct outbox *outbox = outboxes[link->slot];
	uint8_t bytes[RSVP_MAX_BODY];
	struct buffer body = BUFFER(bytes);
	struct letter *letter;
	static uint32_t number;

	outbox_withdraw(link, &message->key, message->type);
	message_put_body(&body, message);
	if (!outbox || body.full || outbox->all.items.count == MAX_LETTERS)
		return;
	letter = zeroed(1, sizeof(*letter) + body.size);
	letter->subject = subject_of(&message->key, message->type);
	letter->type = message->type;
	letter->id = epoch | (++number ?: ++number);
	letter->size = body.size;
	memcpy(letter->body, bytes, body.size);
	table_add(&outbox->all, letter);
	TAILQ_INSERT_TAIL(&outbox->waiting, letter, node);
	timer_within(&outbox->timer, 0);
}

void outbox_send(struct link *link, const struct rsvp_message *message)
{
	struct subject subject = subject_of(&message->key, message->type);
	struct outbox *outbox = outboxes[link->slot];
	uint8_t bytes[RSVP_MAX_BODY];
	struct buffer body = BUFFER(bytes);

	if (!outbox || table_find(&outbox->all, &subject))
		return;
	message_put_body(&body, message);
	transmit(link, message->type, &message->key, 0, buffer_span(&body));
}

void outbox_acknowledge(struct link *link, uint64_t id)
{
	struct outbox *outbox = outboxes[link->slot];

	if (outbox->ack_count == RSVP_MAX_ACKS)
		send_acks(outbox);
	outbox->acks[outbox->ack_count++] = id;
	timer_within(&outbox->timer, 0);
}

void outbox_hear_ack(struct link *link, uint64_t id)
{
	struct outbox *outbox = outboxes[link->slot];
	struct letter *letter;

	TAILQ_FOREACH(letter, &outbox->sent, node) {
		if (letter->id != id)
			continue;
		discard(outbox, letter);
		if (!TAILQ_EMPTY(&outbox->waiting))
			timer_within(&outbox->timer, 0);
		return;
	}
}
