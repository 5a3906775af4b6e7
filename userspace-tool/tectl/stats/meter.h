/* SPDX-License-Identifier: GPL-2.0 */
/* Rates, from two readings of a device's counters. The entries that have the same next hop share
 * its meter.
 */
#ifndef TECTL_METER_H
#define TECTL_METER_H

#include "libteplane/libteplane.h"

enum meter_kind { METER_PORT, METER_HOP, METER_DROP };

struct meter {
	enum meter_kind kind;
	const char *name;
	uint64_t capacity; /* in bit/s, or 0 */
	bool dead;
	struct teplane_traffic rx, tx; /* a second's; drops are in @tx */

	struct teplane_traffic rx_now, tx_now, rx_before, tx_before;
	unsigned long seen; /* in this reading */
	bool is_new;
};

struct meters {
	struct meter **list; /* by kind and name */
	size_t count;
	double seconds; /* between the last two readings */

	void *tree;
	unsigned long readings;
	double read_at;
};

/* @meters starts zeroed. Returns an enum status. */
int meters_read(struct meters *meters, const char *device);
void meters_free(struct meters *meters);

#endif
