// SPDX-License-Identifier: GPL-2.0
/* The running timers of each urgency are in a binary heap. */
#include <stdlib.h>

#include "clock.h"

#define BULK_AT_ONCE 16
#define BULK_TIME 2

static bool is_before(const struct timer *a, const struct timer *b)
{
	return a->due != b->due ? a->due < b->due : a->turn < b->turn;
}

static void put(struct timer **heap, int place, struct timer *timer)
{
	heap[place] = timer;
	timer->place = place;
}

/* Fills the hole at @place with @timer, after moving the hole up or down as far as it must. */
static void sift(struct timer **heap, int count, int place, struct timer *timer)
{
	for (; place && is_before(timer, heap[(place - 1) / 2]); place = (place - 1) / 2)
		put(heap, place, heap[(place - 1) / 2]);
	for (int child; (child = 2 * place + 1) < count; place = child) {
		child += child + 1 < count && is_before(heap[child + 1], heap[child]);
		if (!is_before(heap[child], timer))
			break;
		put(heap, place, heap[child]);
	}
	put(heap, place, timer);
}

void timer_init(struct timer *timer, struct clock *clock, enum urgency urgency,
		timer_handler *handler, void *context)
{
	*timer = (struct timer){ clock, handler, context, .due = NEVER, .urgency = urgency };
}

void timer_at(struct timer *timer, int64_t due)
{
	typeof(*timer->clock->heaps) *heap = &timer->clock->heaps[timer->urgency];
	struct timer *filler = timer;

	if (due == timer->due)
		return;
	if (due == NEVER) {
		filler = heap->at[--heap->count];
	} else if (!timer_is_running(timer)) {
		timer->place = heap->count;
		*list_add(heap) = timer;
	}
	timer->due = due;
	timer->turn = timer->clock->turns++;
	if (timer->place < heap->count)
		sift(heap->at, heap->count, timer->place, filler);
}

static int64_t next_of(const struct clock *clock, enum urgency urgency)
{
	return clock->heaps[urgency].count ? clock->heaps[urgency].at[0]->due : NEVER;
}

int64_t clock_next(const struct clock *clock)
{
	int64_t urgent = next_of(clock, URGENT), bulk = next_of(clock, BULK);

	return urgent < bulk ? urgent : bulk;
}

bool clock_run(struct clock *clock, enum urgency urgency)
{
	struct timer *timer;

	if (next_of(clock, urgency) > clock->now)
		return false;
	timer = clock->heaps[urgency].at[0];
	timer_stop(timer);
	timer->handler(timer->context);
	return true;
}

void clock_run_turn(struct clock *clock, int64_t (*read_time)(void))
{
	int64_t end = clock->now + BULK_TIME;

	while (clock_run(clock, URGENT))
		;
	for (int i = 0; i < BULK_AT_ONCE && clock->now < end && clock_run(clock, BULK); i++)
		if (read_time)
			clock->now = read_time();
}

void clock_free(struct clock *clock)
{
	for (int i = 0; i < URGENCIES; i++)
		free(clock->heaps[i].at);
}
