/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon's file. Rates are in bit/s, and times in milliseconds. */
#ifndef TESIGD_CONFIG_H
#define TESIGD_CONFIG_H

#include <net/if.h>
#include <netinet/in.h>
#include <stdbool.h>
#include <stdint.h>
#include <teplane.h>

#include "lib/lines.h"
#include "lib/list.h"
#include "lib/words.h"

#define LINK_SLOTS TEPLANE_MAX_PORTS
#define MAX_LSPS 10000
#define MAX_LEGS 8 /* paths of one LSP */
#define MAX_HOPS 24
#define MAX_NAME 63
#define MAX_KEYS 8
#define MIN_SECRET 8
#define MAX_SECRET 128
#define ANY_DSCP 0xff

/* A class of packets. Unused bytes are 0, so that it can be a table's key. */
struct fec {
	uint8_t dst[16], src[16];
	uint8_t size; /* of an address */
	uint8_t dst_len, src_len, dscp;
};

/* Routers that a path must pass, in order. */
struct pin {
	LIST(struct in6_addr) hops;
	uint32_t weight;
};

struct lsp_config {
	char name[MAX_NAME + 1];
	struct in6_addr to;
	uint64_t bandwidth;
	struct fec fec;
	LIST(struct pin) pins;
	bool protect, lcm, on_demand;
	unsigned long line;
};

struct link_config {
	char name[IFNAMSIZ];
	uint64_t bandwidth, reservable;
	uint32_t metric;
};

struct key {
	uint32_t id;
	char secret[MAX_SECRET + 1];
};

/* What only a restart can change. */
struct identity {
	uint32_t router_id, instance, area;
	struct in6_addr address;
	char device[IFNAMSIZ]; /* "" for the only one */
};

struct config {
	struct identity self;
	uint32_t first_label, last_label;
	uint32_t ospf_hello, ospf_dead, ospf_retransmit;
	uint32_t rsvp_hello, rsvp_refresh, rsvp_recovery;
	LIST(struct key) keys; /* the first signs */
	LIST(struct link_config) links;
	LIST(struct lsp_config) lsps;
};

/* The one in force. */
extern struct config config;

/* These return an enum status. config_free() is due either way. */
int config_read(struct lines *lines, struct config *fresh);
void config_free(struct config *old);
int config_read_lsp(struct words *words, struct lsp_config *lsp);
int config_check_lsps(const struct config *fresh, const char *file);

int config_take_address(struct words *words, const char *what, struct in6_addr *address);
int config_take_rate(struct words *words, const char *what, uint64_t *rate);
int config_take(struct words *words, const char *what, value_parser *parse, uint32_t min,
		uint32_t max, uint32_t *value);

const struct key *config_key(uint32_t id);
/* Whether the two ask for the same paths. */
bool config_same_paths(const struct lsp_config *a, const struct lsp_config *b);

#endif
