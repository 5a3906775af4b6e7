// SPDX-License-Identifier: GPL-2.0
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "drops.h"
#include "hops.h"
#include "meter.h"
#include "show.h"
#include "stats.h"

static struct meters *reading;

static int compare(const void *a, const void *b)
{
	const struct meter *one = a, *other = b;

	return (int)one->kind - (int)other->kind ?: strverscmp(one->name, other->name);
}

static void release(void *meter)
{
	free((char *)((struct meter *)meter)->name);
	free(meter);
}

static struct meter *find(enum meter_kind kind, const char *name)
{
	struct meter **found =
		tfind(&(struct meter){ .kind = kind, .name = name }, &reading->tree, compare);

	return found ? *found : NULL;
}

static struct meter *take(enum meter_kind kind, const char *name)
{
	struct meter *meter = find(kind, name);

	if (!meter) {
		meter = must_have(calloc(1, sizeof(*meter)));
		meter->kind = kind;
		meter->name = must_have(strdup(name));
		meter->is_new = true;
		must_have(tsearch(meter, &reading->tree, compare));
	}
	meter->seen = reading->readings;
	return meter;
}

static void add(struct tally *tally, const struct reply *reply, enum teplane_attr packets,
		enum teplane_attr bytes)
{
	tally->packets += reply_u64(reply, packets);
	tally->bytes += reply_u64(reply, bytes);
}

static void read_stats(const struct reply *reply)
{
	for (size_t reason = 1; reason < drops_end(reply); reason++)
		take(METER_DROP, drop_name(reason))->tx_now.packets = drops_of(reply, reason);
}

static void read_port(const struct reply *reply)
{
	struct meter *meter = take(METER_PORT, reply_interface(reply, TEPLANE_A_PORT));

	meter->capacity = reply_u64(reply, TEPLANE_A_CAPACITY);
	meter->dead = reply->attrs[TEPLANE_A_DEAD];
	add(&meter->rx_now, reply, TEPLANE_A_RX_PACKETS, TEPLANE_A_RX_BYTES);
	add(&meter->tx_now, reply, TEPLANE_A_TX_PACKETS, TEPLANE_A_TX_BYTES);
}

static void read_hop(const struct reply *hop)
{
	const struct meter *port = NULL;
	struct meter *meter;

	if (hop->attrs[TEPLANE_A_PORT])
		port = find(METER_PORT, reply_interface(hop, TEPLANE_A_PORT));
	print_capture_begin();
	path_print(hop);
	print_rate(PRINT_KEYED, "rate", hop, TEPLANE_A_RATE);
	meter = take(METER_HOP, print_capture_end());
	meter->capacity = reply_u64(hop, TEPLANE_A_RATE) ?: reply_u64(hop, TEPLANE_A_CAPACITY);
	if (!meter->capacity && port)
		meter->capacity = port->capacity;
	meter->dead = hop->attrs[TEPLANE_A_DEAD];
	add(&meter->tx_now, hop, TEPLANE_A_TX_PACKETS, TEPLANE_A_TX_BYTES);
}

/* A sum falls when an entry is deleted. */
static uint64_t rate_of(uint64_t now, uint64_t before)
{
	return now > before ? (uint64_t)((double)(now - before) / reading->seconds + 0.5) : 0;
}

static struct tally advance(struct tally *now, struct tally *before, bool is_new)
{
	struct tally from = is_new ? *now : *before;
	struct tally rate = { rate_of(now->packets, from.packets),
			      rate_of(now->bytes, from.bytes) };

	*before = *now;
	*now = (struct tally){ 0 };
	return rate;
}

static void collect(const void *node, VISIT visit, int depth)
{
	struct meter *meter = *(struct meter *const *)node;

	(void)depth;
	if (visit != postorder && visit != leaf)
		return;
	meter->rx = advance(&meter->rx_now, &meter->rx_before, meter->is_new);
	meter->tx = advance(&meter->tx_now, &meter->tx_before, meter->is_new);
	meter->is_new = false;
	reading->list =
		must_have(reallocarray(reading->list, reading->count + 1, sizeof(struct meter *)));
	reading->list[reading->count++] = meter;
}

static void forget_unseen(struct meters *meters)
{
	size_t kept = 0;

	for (size_t i = 0; i < meters->count; i++) {
		struct meter *meter = meters->list[i];

		if (meter->seen == meters->readings) {
			meters->list[kept++] = meter;
		} else {
			tdelete(meter, &meters->tree, compare);
			release(meter);
		}
	}
	meters->count = kept;
}

int meters_read(struct meters *meters, const char *device)
{
	static const struct survey survey = { read_stats, read_port, NULL, read_hop, true };
	struct timespec time;
	double now;
	int status;

	clock_gettime(CLOCK_MONOTONIC, &time);
	now = (double)time.tv_sec + (double)time.tv_nsec / 1e9;
	meters->seconds = now - meters->read_at;
	meters->read_at = now;
	meters->readings++;
	meters->count = 0;

	reading = meters;
	status = survey_run(device, &survey);
	twalk(meters->tree, collect);
	forget_unseen(meters);
	return status;
}

void meters_free(struct meters *meters)
{
	tdestroy(meters->tree, release);
	free(meters->list);
}
