/* SPDX-License-Identifier: GPL-2.0 */
/* The "lsp" lines of the file. */
#ifndef TESIGD_RSVP_HEAD_CONFIG_H
#define TESIGD_RSVP_HEAD_CONFIG_H

#include "tesigd/core/plane.h"

#define LSP_ID_SIZE 16

/* Routers that a path must pass, in order. */
struct waypoints {
	LIST(struct in6_addr) hops;
	uint32_t weight;
};

struct lsp_config {
	char name[MAX_NAME + 1];
	uint8_t id[LSP_ID_SIZE]; /* of its name and family, so a restart finds the same sessions */
	struct in6_addr to;
	uint64_t bandwidth;
	struct fec fec;
	LIST(struct waypoints) given_paths;
	bool protect, lcm, on_demand;
	unsigned long line;
};

typedef LIST(struct lsp_config) lsp_configs;

/* These two return an enum status. The second gives each its ID. */
int lsp_config_read(struct words *words, unsigned long line, lsp_configs *lsps);
int lsp_configs_check(const struct config *config, lsp_configs *lsps);
void lsp_configs_free(lsp_configs *lsps);

/* Whether the two ask for the same paths. */
bool lsp_config_same_paths(const struct lsp_config *a, const struct lsp_config *b);

#endif
