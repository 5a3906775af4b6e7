// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "lib/print.h"
#include "lib/rate.h"
#include "offer.h"
#include "outcome.h"
#include "scale.h"
#include "show.h"

#define KEPT_UP 0.98
/* With fewer frames than this, chance alone moves a link's load by several points. */
#define ENOUGH_FRAMES 200

static const struct carried *carried_by(const struct outcome *outcome, const struct end *end)
{
	return &outcome->ends[end - outcome->lab->ends.at];
}

static double planned(const struct outcome *outcome, const struct end *end)
{
	return end->load * outcome->lab->scale * outcome->factor;
}

static double percent(const struct outcome *outcome, const struct end *end, double load)
{
	return 100 * load / scale_rate(outcome->lab, end);
}

static double difference(const struct outcome *outcome, const struct end *end)
{
	return percent(outcome, end, carried_by(outcome, end)->load - planned(outcome, end));
}

/* The end that is furthest from its plan, or NULL if none sends. */
static const struct end *furthest(const struct outcome *outcome)
{
	const struct end *worst = NULL;

	list_for_each(end, &outcome->lab->ends)
		if (end->rate &&
		    (!worst || fabs(difference(outcome, end)) > fabs(difference(outcome, worst))))
			worst = end;
	return worst;
}

static double share_offered(const struct outcome *outcome)
{
	return outcome->due ? (double)outcome->sent / (double)outcome->due : 1;
}

static void print_json(const struct outcome *outcome)
{
	const struct end *worst = furthest(outcome);

	print_entry_begin();
	show_real("scale", outcome->lab->scale);
	show_real("load", outcome->factor);
	show_real("duration", outcome->seconds);
	show_real("offered", share_offered(outcome));
	print_flag(PRINT_JSON_ONLY, "kept_up", share_offered(outcome) >= KEPT_UP);
	print_number(PRINT_JSON_ONLY, "sent", outcome->sent);
	print_number(PRINT_JSON_ONLY, "lost", outcome->lost);
	show_real("largest_difference", worst ? fabs(difference(outcome, worst)) : 0);
	print_array("links");
	list_for_each(end, &outcome->lab->ends) {
		if (!end->rate)
			continue;
		show_link_begin(outcome->lab, end);
		show_real("planned", planned(outcome, end));
		show_real("measured", carried_by(outcome, end)->load);
		print_number(PRINT_JSON_ONLY, "dropped", carried_by(outcome, end)->drops);
		print_nested_end();
	}
	print_entry_end();
}

static void print_table(const struct outcome *outcome)
{
	int width = show_key_width(outcome->lab, "From");
	char rate[RATE_TEXT_SIZE];

	printf("%-*s  %-*s  Port   %12s  Planned  Measured  Dropped\n", width, "From", width, "To",
	       "Rate");
	list_for_each(end, &outcome->lab->ends) {
		if (!end->rate)
			continue;
		printf("%-*s  %-*s  %-6s %12s  %6.1f%%  %7.1f%%  %7" PRIu32 "\n", width,
		       end->router->key, width, end->peer->router->key, end->port,
		       rate_text(scale_rate(outcome->lab, end), rate),
		       percent(outcome, end, planned(outcome, end)),
		       percent(outcome, end, carried_by(outcome, end)->load),
		       carried_by(outcome, end)->drops);
	}
}

static void print_losses(const struct outcome *outcome)
{
	uint64_t dropped = 0;

	list_for_each(end, &outcome->lab->ends)
		dropped += carried_by(outcome, end)->drops;
	printf("Packets: %" PRIu64 " sent in %g s, %" PRIu64 " lost", outcome->sent,
	       outcome->seconds, outcome->lost);
	if (outcome->lost)
		printf(" (%.3g%%)", 100 * (double)outcome->lost / (double)outcome->sent);
	putchar('\n');
	if (outcome->lost > dropped)
		printf("No full queue explains %" PRIu64 " of the lost; \"tectl stats\" on the "
		       "routers may.\n",
		       outcome->lost - dropped);
}

static void print_furthest(const struct outcome *outcome, const struct end *end)
{
	double frames = scale_rate(outcome->lab, end) * outcome->seconds / OFFER_FRAME_BITS;

	printf("Largest difference: %.1f points, from %s to %s\n", fabs(difference(outcome, end)),
	       end->router->key, end->peer->router->key);
	if (frames < ENOUGH_FRAMES)
		printf("One packet is %.3g points there. A longer --duration measures more finely.\n",
		       100 / frames);
}

void outcome_print(const struct outcome *outcome)
{
	const struct end *worst = furthest(outcome);

	if (print_is_json()) {
		print_json(outcome);
		return;
	}
	print_table(outcome);
	putchar('\n');
	print_losses(outcome);
	if (worst)
		print_furthest(outcome, worst);
	if (share_offered(outcome) < KEPT_UP)
		printf("This machine could not keep up, and offered only %.3g%% of the traffic.\n"
		       "Bring the lab up with a smaller --scale.\n",
		       100 * share_offered(outcome));
}
