/* SPDX-License-Identifier: GPL-2.0 */
/* Objects and their verbs. */
#ifndef TECTL_OBJECT_H
#define TECTL_OBJECT_H

#include "entry.h"
#include "tectl/cli/request.h"

/* What a verb means as a line of a configuration. */
enum effect { EFFECT_NONE, EFFECT_ADD, EFFECT_REPLACE, EFFECT_SET, EFFECT_USE };

struct verb {
	const char *name;
	/* Takes the verb's words, without the kernel, and returns an enum status. It may be NULL.
	 */
	int (*parse)(struct words *words, struct request *request);
	/* A verb has one of these. The first gets the request resolved, and returns the library's
	 * result. The second does all that itself, and returns an enum status.
	 */
	int (*send)(struct teplane *te, struct request *request);
	int (*run)(struct request *request);
	enum effect effect;
};

typedef void entry_printer(const struct any_entry *entry);

struct object {
	const char *name;
	const char *usage;
	bool has_hops;		  /* its help goes on to the grammar of next hops */
	bool is_verb;		  /* its words follow its name, as they would follow "show" */
	const struct verb *verbs; /* ends in an empty row */

	/* For what is configured: the words that "del" takes, the rest of those of "add", and what
	 * else "show" prints.
	 */
	enum kind kind;
	entry_printer *print_key, *print_value, *print_state;
};

extern const struct object device_object, port_object, group_object, route_object, label_object,
	station_object, stats_object, monitor_object, trace_object, config_object, lsp_object,
	ted_object, neighbour_object;
extern const struct object *const object_of_kind[KIND_COUNT];

static inline struct any_entry entry_of_request(const struct request *request)
{
	return (struct any_entry){ .kind = request->object->kind, .any = &request->ifindex };
}

/* The verb "show" of what is configured. */
int object_show(struct teplane *te, struct request *request);

/* A listing is begun by its first row, as a refusal must print no empty list: a script could take
 * that for the truth. The second of these takes the library's result, and returns it.
 */
void row_begin(bool *begun);
int rows_end(bool begun, int result);

extern names mirror_states, link_states;

/* These take over the settings that @change gives. */
void device_merge(struct teplane_device *device, const struct teplane_device *change);
void port_merge(struct teplane_port *port, const struct teplane_port *change);

void device_print_state(const struct teplane_device *device);
void port_print_counters(const struct teplane_port *port);
void route_print_owner(const struct teplane_route *route);
void station_print_key(const struct teplane_station *station);

#endif
