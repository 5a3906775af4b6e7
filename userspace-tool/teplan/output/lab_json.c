// SPDX-License-Identifier: GPL-2.0
#include "lab_json.h"
#include "json.h"

#define FORMAT 1

#define put_numbered(object, key, format, number)             \
	do {                                                  \
		char text[64];                                \
		snprintf(text, sizeof(text), format, number); \
		json_put_string(object, key, text);           \
	} while (0)

static void add_router(struct json_object *routers, const struct site *site, int node)
{
	struct json_object *router = json_append(routers, json_object_new_object());

	json_put_string(router, "name", site->network->nodes.at[node].name);
	json_put_string(router, "key", site->routers[node].key);
	put_numbered(router, "prefix", SITE_PREFIX, node + 1);
	put_numbered(router, "address", SITE_ADDRESS, node + 1);
	put_numbered(router, "host", SITE_NETWORK "2", node + 1);
	put_numbered(router, "link_local", SITE_LINK_LOCAL, node + 1);
}

static void add_cable(struct json_object *cables, const struct design *design,
		      const struct site *site, const struct cable *cable)
{
	struct json_object *ends = json_put(json_append(cables, json_object_new_object()), "ends",
					    json_object_new_array());

	for (int i = 0; i < 2; i++) {
		struct json_object *end = json_append(ends, json_object_new_object());
		int arc = site->routers[cable->nodes[i]].ports.at[cable->ports[i]].arc;

		json_put_number(end, "router", cable->nodes[i]);
		put_numbered(end, "port", "eth%d", cable->ports[i]);
		if (arc >= 0)
			json_put_number(end, "link", site->network->arcs.at[arc].link);
		json_put_number(end, "rate", arc < 0 ? 0 : site->network->arcs.at[arc].rate);
		json_put_number(end, "load", arc < 0 ? 0 : design->chosen->load[arc]);
	}
}

static void add_demand(struct json_object *demands, const struct design *design, int index)
{
	const struct demand *demand = &design->network->demands.at[index];
	double carried = demand->bandwidth - design->left_over[index];
	struct json_object *object;

	if (!demand_needs_path(demand) || carried <= 0)
		return;
	object = json_append(demands, json_object_new_object());
	json_put_number(object, "from", demand->from);
	json_put_number(object, "to", demand->to);
	json_put_number(object, "bandwidth", carried);
}

void lab_json_write(FILE *file, const struct design *design, const struct site *site)
{
	struct json_object *root = must_have(json_object_new_object()), *array;

	json_put_string(root, "written_by", "teplan");
	json_put_number(root, "format", FORMAT);
	json_put_string(root, "name", design->network->name);
	json_put_string(root, "method", design->chosen->method);
	array = json_put(root, "routers", json_object_new_array());
	for (int i = 0; i < design->network->nodes.count; i++)
		add_router(array, site, i);
	array = json_put(root, "cables", json_object_new_array());
	list_for_each(cable, &site->cables)
		add_cable(array, design, site, cable);
	array = json_put(root, "demands", json_object_new_array());
	for (int i = 0; i < design->network->demands.count; i++)
		add_demand(array, design, i);
	json_write(file, root, JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED);
}
