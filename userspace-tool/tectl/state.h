/* SPDX-License-Identifier: GPL-2.0 */
/* A whole configuration, as a file or the module has it. An entry is kept as the words that "show"
 * would print for it, so two that mean the same are the same text.
 */
#ifndef TECTL_STATE_H
#define TECTL_STATE_H

#include <net/if.h>

#include "command.h"

/* In the order in which they can be added. */
enum kind { KIND_DEVICE, KIND_PORT, KIND_GROUP, KIND_ROUTE, KIND_LABEL, KIND_COUNT };

/* Bytes alone, in the order of a listing. */
struct key {
	char device[IFNAMSIZ];
	uint8_t kind;
	union {
		char port[IFNAMSIZ];
		uint8_t number[4];
		struct {
			uint8_t size, dst[16], dst_len, src[16], src_len;
			char iif[IFNAMSIZ];
			uint8_t dscp, metric[4];
		} route;
	};
};

struct record {
	struct key key;
	uint8_t owner;
	bool nests;   /* a group that has another as a next hop */
	bool bridged; /* a port */
	bool pending; /* the module does not have it like this yet */
	uint16_t key_length;
	char *text; /* NULL if it is only named by other entries */
	unsigned long line;
	unsigned int ports; /* of a device in the module */

	/* Ports and groups. These are lines of the file; an entry of the module's counts as 1. */
	unsigned long used_at;
	unsigned long nested_at;      /* used as a next hop of a group, or of an entry */
	unsigned int owners_of_users; /* a bit for each */
};

struct state {
	void *tree;
	size_t count;
	size_t routes;	     /* in the module, mirrored ones too */
	unsigned int owners; /* of its entries, a bit for each */
};

extern const struct object *const state_objects[KIND_COUNT];

/* @view is a reply, or a request that has not been sent. */
struct key state_key(const char *device, enum kind kind, const struct reply *view);
struct key state_device_key(const char *device);

/* Calls @visit for each port and group that @view names, but for itself. */
typedef void reference_visitor(const struct key *key, bool is_hop, void *context);
void state_references(const struct key *key, const struct reply *view, reference_visitor *visit,
		      void *context);

/* NULL unless it has a text. */
struct record *state_find(const struct state *state, const struct key *key);
/* Adds an entry, or replaces it. */
struct record *state_put(struct state *state, const struct key *key, const struct reply *view,
			 unsigned long line);
/* An order in which they can be added. The caller frees the list, which ends in NULL. */
struct record **state_list(const struct state *state);
int state_compare(const struct record *a, const struct record *b);
void state_free(struct state *state);

/* Reads the module's devices, or that of -d if it exists, without the mirrored routes. With an
 * @owner of -1, the entries are those of all owners. Returns an enum status.
 */
int state_load(struct state *state, int owner);

/* An entry, made into a command again. */
struct order {
	int (*run)(struct request *request);
	struct request request;
	char *line;
	char **words;
};

/* With "del", it has only the entry's key. The order is good until it is used again. */
int state_order(const struct record *entry, const char *verb, struct order *order);

#endif
