// SPDX-License-Identifier: GPL-2.0
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "drops.h"
#include "meter.h"
#include "stats.h"
#include "tectl/cli/interface.h"
#include "tectl/grammar/hops.h"
#include "tectl/grammar/show.h"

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

static void read_stats(const struct teplane_stats *stats)
{
	for (size_t reason = 1; reason < stats->drop_count; reason++)
		take(METER_DROP, drop_name(reason))->tx_now.packets = stats->drops[reason];
}

static void read_port(const struct teplane_port *port)
{
	struct meter *meter = take(METER_PORT, interface_name(port->ifindex));

	meter->capacity = port->capacity;
	meter->dead = port->dead;
	meter->rx_now = port->rx;
	meter->tx_now = port->tx;
}

static void read_hop(const struct teplane_nexthop *hop)
{
	const struct meter *port = hop->port ? find(METER_PORT, interface_name(hop->port)) : NULL;
	struct meter *meter;

	print_capture_begin();
	path_print(hop);
	print_rate(PRINT_KEYED, "rate", hop->rate);
	meter = take(METER_HOP, print_capture_end());
	meter->capacity = hop->rate ?: hop->capacity;
	if (!meter->capacity && port)
		meter->capacity = port->capacity;
	meter->dead = hop->dead;
	meter->tx_now.packets += hop->tx.packets;
	meter->tx_now.bytes += hop->tx.bytes;
}

/* A sum falls when an entry is deleted, and when the counters are reset. */
static uint64_t rate_of(uint64_t now, uint64_t before)
{
	return now > before ? (uint64_t)((double)(now - before) / reading->seconds + 0.5) : 0;
}

static struct teplane_traffic advance(struct teplane_traffic *now, struct teplane_traffic *before,
				      bool is_new)
{
	struct teplane_traffic from = is_new ? *now : *before;
	struct teplane_traffic rate = { rate_of(now->packets, from.packets),
					rate_of(now->bytes, from.bytes) };

	*before = *now;
	*now = (struct teplane_traffic){ 0 };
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

	/* An interface can be renamed between two readings. */
	interfaces_forget();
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
