/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon's file. Rates are in bit/s, and times in milliseconds. */
#ifndef TESIGD_CORE_CONFIG_H
#define TESIGD_CORE_CONFIG_H

#include <net/if.h>

#include "lib/lines.h"
#include "protocol.h"
#include "tesigd/base/limits.h"

#define MAX_KEYS 8
#define MIN_SECRET 8
#define MAX_SECRET 128
#define HOUR 3600000

struct link_config {
	char name[IFNAMSIZ];
	uint64_t bandwidth, reservable;
	uint32_t metric;
	bool flow_labels; /* the neighbour switches them, whatever it announces */
};

struct key {
	uint32_t id;
	char secret[MAX_SECRET + 1];
};

/* What only a restart can change. */
struct identity {
	uint32_t router_id;
	struct in6_addr address;
	char device[IFNAMSIZ]; /* "" for the only one */
};

struct config {
	const char *file;
	unsigned long line; /* the one that is being read */

	struct identity self;
	uint32_t first_label, last_label;
	/* Each of these two is set in a protocol's statement. */
	uint32_t recovery_time;
	uint32_t load_time;    /* over which a link's load is measured; 0 for never */
	LIST(struct key) keys; /* the first signs */
	LIST(struct link_config) links;

	const struct protocol *const *protocols; /* ends in NULL */
	/* Both are indexed like @protocols. */
	void *settings[MAX_PROTOCOLS];
	bool asks_for[MAX_PROTOCOLS];
};

/* Closes @lines, which may be NULL. Returns NULL after reporting why. */
struct config *config_read(struct lines *lines, const struct protocol *const *protocols);
void config_free(struct config *config);
/* Whether a reload can go from one to the other. Returns an enum status. */
int config_check_reload(const struct config *old, const struct config *config);

bool config_has_link(const struct config *config, const char *name);
const struct key *config_key(const struct config *config, uint32_t id);

static inline const struct key *config_signing_key(const struct config *config)
{
	return config->keys.count ? config->keys.at : NULL;
}

#endif
