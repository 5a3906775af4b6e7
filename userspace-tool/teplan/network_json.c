// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/report.h"
#include "network_json.h"

struct json_object *json_number(double value)
{
	char text[32];

	if (value == floor(value) && fabs(value) < 1e18)
		return json_object_new_int64((int64_t)value);
	for (int digits = 15; digits <= 17; digits++) {
		snprintf(text, sizeof(text), "%.*g", digits, value);
		if (strtod(text, NULL) == value)
			break;
	}
	return json_object_new_double_s(value, text);
}

static struct json_object *put(struct json_object *object, const char *key,
			       struct json_object *value)
{
	json_object_object_add_ex(object, key, must_have(value), JSON_C_OBJECT_ADD_CONSTANT_KEY);
	return value;
}

static struct json_object *add_entry(struct json_object *array)
{
	struct json_object *entry = must_have(json_object_new_object());

	json_object_array_add(array, entry);
	return entry;
}

static void add_node(struct json_object *entry, const struct node *node)
{
	put(entry, "name", json_object_new_string(node->name));
	if (node->placed) {
		put(entry, "x", json_number(node->x));
		put(entry, "y", json_number(node->y));
	}
}

static void add_link(struct json_object *entry, const struct link *link)
{
	put(entry, "from", json_object_new_int(link->from));
	put(entry, "to", json_object_new_int(link->to));
	put(entry, "rate", json_number(link->rate));
	put(entry, "metric", json_number(link->metric));
	put(entry, "one_way", json_object_new_boolean(link->one_way));
	put(entry, "line", json_object_new_uint64(link->line));
}

static void add_demand(struct json_object *entry, const struct demand *demand)
{
	put(entry, "from", json_object_new_int(demand->from));
	put(entry, "to", json_object_new_int(demand->to));
	put(entry, "bandwidth", json_number(demand->bandwidth));
	put(entry, "line", json_object_new_uint64(demand->line));
}

struct json_object *network_json(const struct network *network)
{
	struct json_object *object = must_have(json_object_new_object()), *array;

	put(object, "name", json_object_new_string(network->name));
	array = put(object, "nodes", json_object_new_array());
	list_for_each(node, &network->nodes)
		add_node(add_entry(array), node);
	array = put(object, "links", json_object_new_array());
	list_for_each(link, &network->links)
		add_link(add_entry(array), link);
	array = put(object, "demands", json_object_new_array());
	list_for_each(demand, &network->demands)
		add_demand(add_entry(array), demand);
	return object;
}
