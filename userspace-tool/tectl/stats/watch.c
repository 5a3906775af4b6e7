// SPDX-License-Identifier: GPL-2.0
/* stats --watch: a table of rates, again and again. On a terminal each takes the last one's place.
 */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "lib/ifname.h"
#include "lib/print.h"
#include "meter.h"
#include "stats.h"
#include "tectl/cli/session.h"

#define BAR_WIDTH 20
#define RATE_WIDTH 9
/* Of a row, without its name. */
#define ROW_WIDTH (2 * (RATE_WIDTH + 1) + BAR_WIDTH + (int)sizeof(" [] 100% dead") - 1)

struct screen {
	bool is_terminal;
	int rows_left;
	int name_width;
	size_t hidden; /* rows */
};

/* Three digits, and a letter for the rest. */
static void put_scaled(uint64_t value, const char *unit)
{
	static const char *const prefixes[] = { "", "k", "m", "g", "t", "p", "e" };
	double scaled = (double)value;
	char text[32];
	size_t prefix;

	for (prefix = 0; scaled >= 999.5; prefix++)
		scaled /= 1000;
	snprintf(text, sizeof(text), "%.3g%s%s", scaled, prefixes[prefix], unit);
	printf(" %*s", RATE_WIDTH, text);
}

static void put_traffic(struct teplane_traffic traffic)
{
	put_scaled(traffic.packets, "");
	put_scaled(traffic.bytes * CHAR_BIT, "bit");
}

static double load_of(const struct meter *meter)
{
	return (double)meter->tx.bytes * CHAR_BIT / (double)meter->capacity;
}

static void put_bar(const struct meter *meter)
{
	if (!meter->capacity)
		return;
	fputs(" [", stdout);
	for (int i = 0; i < BAR_WIDTH; i++)
		putchar(load_of(meter) * BAR_WIDTH >= i + 0.5 ? '#' : '.');
	printf("] %3.0f%%", 100 * load_of(meter));
}

static bool is_shown(const struct meter *meter)
{
	return meter->kind != METER_DROP || meter->tx.packets;
}

static const char *name_of_meter(const struct meter *meter, char word[IFNAME_WORD_SIZE])
{
	return meter->kind == METER_PORT ? format_ifname(meter->name, false, word) : meter->name;
}

static void put_row(const struct meter *meter, int width)
{
	char word[IFNAME_WORD_SIZE];
	const char *name = name_of_meter(meter, word);
	size_t length = strlen(name);

	/* Its end tells a next hop from the others. */
	if (length > (size_t)width) {
		name += length - width + strlen("...");
		while ((*name & 0xc0) == 0x80)
			name++;
		printf("...%-*s", width - (int)strlen("..."), name);
	} else {
		printf("%-*s", width, name);
	}
	if (meter->kind == METER_PORT)
		put_traffic(meter->rx);
	if (meter->kind == METER_DROP)
		put_scaled(meter->tx.packets, "");
	else
		put_traffic(meter->tx);
	if (meter->kind == METER_HOP)
		put_bar(meter);
	puts(meter->dead ? " dead" : "");
}

static void put_table(struct screen *screen, const struct meters *meters, enum meter_kind kind)
{
	static const char *const headings[][6] = {
		[METER_PORT] = { "PORT", "RX PKT/S", "RX RATE", "TX PKT/S", "TX RATE" },
		[METER_HOP] = { "NEXT HOP", "PKT/S", "RATE", "LOAD" },
		[METER_DROP] = { "DROPS", "PKT/S" },
	};
	bool begun = false;

	for (size_t i = 0; i < meters->count; i++) {
		if (meters->list[i]->kind != kind || !is_shown(meters->list[i]))
			continue;
		if (screen->rows_left < (begun ? 1 : 3)) {
			screen->hidden++;
			continue;
		}
		if (!begun) {
			printf("\n%-*s", screen->name_width, headings[kind][0]);
			for (const char *const *heading = headings[kind] + 1; *heading; heading++)
				printf(" %*s", RATE_WIDTH, *heading);
			putchar('\n');
		}
		screen->rows_left -= begun ? 1 : 3;
		begun = true;
		put_row(meters->list[i], screen->name_width);
	}
}

static struct screen measure_screen(const struct meters *meters)
{
	struct screen screen = { isatty(fileno(stdout)), INT_MAX, (int)strlen("NEXT HOP"), 0 };
	int least = screen.name_width;
	char word[IFNAME_WORD_SIZE];
	struct winsize size;

	for (size_t i = 0; i < meters->count; i++) {
		int width = (int)strlen(name_of_meter(meters->list[i], word));

		if (is_shown(meters->list[i]) && width > screen.name_width)
			screen.name_width = width;
	}
	if (!screen.is_terminal || ioctl(fileno(stdout), TIOCGWINSZ, &size) || !size.ws_row)
		return screen;
	/* The title, the count of hidden rows, and the cursor. */
	screen.rows_left = size.ws_row - 3;
	if (screen.name_width > size.ws_col - ROW_WIDTH)
		screen.name_width =
			size.ws_col - ROW_WIDTH > least ? size.ws_col - ROW_WIDTH : least;
	return screen;
}

static void put_frame(const struct meters *meters, const char *device)
{
	struct screen screen = measure_screen(meters);
	char word[IFNAME_WORD_SIZE];

	if (screen.is_terminal)
		fputs("\033[H\033[J", stdout);
	else if (meters->readings > 2)
		putchar('\n');
	printf("%s, over %.2f s\n", format_ifname(device, false, word), meters->seconds);
	put_table(&screen, meters, METER_PORT);
	put_table(&screen, meters, METER_DROP);
	put_table(&screen, meters, METER_HOP);
	if (screen.hidden)
		printf("%zu more do not fit\n", screen.hidden);
}

static void print_meter(const struct meter *meter)
{
	char load[32];

	print_element_begin(meter->kind == METER_PORT ? "port" : "nexthop");
	if (meter->kind == METER_PORT) {
		print_name(PRINT_KEYED, "iface", meter->name);
		print_number(PRINT_KEYED, "rx-pps", meter->rx.packets);
		print_number(PRINT_KEYED, "rx-rate", meter->rx.bytes * CHAR_BIT);
	} else {
		print_string(PRINT_KEYED, "nexthop", meter->name);
	}
	print_number(PRINT_KEYED, "tx-pps", meter->tx.packets);
	print_number(PRINT_KEYED, "tx-rate", meter->tx.bytes * CHAR_BIT);
	if (meter->capacity) {
		snprintf(load, sizeof(load), "%.2f", 100 * load_of(meter));
		print_decimal(PRINT_KEYED, "load", load);
	}
	print_flag(PRINT_KEYED, "dead", meter->dead);
	print_nested_end();
}

static void print_frame(const struct meters *meters, const char *device)
{
	print_entry_begin();
	print_name(PRINT_KEYED, "name", device);
	print_number(PRINT_KEYED, "interval", (uint64_t)(meters->seconds * 1000 + 0.5));
	print_array("port");
	print_array("nexthop");
	for (size_t i = 0; i < meters->count; i++)
		if (meters->list[i]->kind != METER_DROP)
			print_meter(meters->list[i]);
	print_object_begin("drop");
	for (size_t i = 0; i < meters->count; i++)
		if (meters->list[i]->kind == METER_DROP)
			print_number(PRINT_KEYED, meters->list[i]->name,
				     meters->list[i]->tx.packets);
	print_nested_end();
	print_entry_end();
}

int watch_run(uint32_t interval_ms, uint32_t count)
{
	struct timespec pause = { interval_ms / 1000, interval_ms % 1000 * 1000000L };
	struct meters meters = { 0 };
	const char *device;
	int status = session_device(&device) ?: meters_read(&meters, device);

	while (!status && (!count || meters.readings <= count) && !fflush(stdout)) {
		status = nanosleep(&pause, NULL) ? refused("cannot wait: %s", strerror(errno)) :
						   meters_read(&meters, device);
		if (!status)
			(print_is_json() ? print_frame : put_frame)(&meters, device);
	}
	meters_free(&meters);
	return status;
}
