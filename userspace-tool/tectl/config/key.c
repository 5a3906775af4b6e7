// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "key.h"
#include "lib/print.h"
#include "tectl/cli/interface.h"
#include "tectl/object/object.h"

void key_of(const struct any_entry *entry, struct key *key)
{
	*key = (struct key){ .kind = entry->kind };
	if (entry->kind == KIND_ROUTE) {
		const struct teplane_match *match = &entry->route->match;

		key->device = entry->route->device;
		key->number = match->metric;
		key->iif = match->iif;
		key->dscp = match->has_dscp ? match->dscp + 1 : 0;
		key->dst = match->dst;
		if (match->src.len)
			key->src = match->src;
	} else if (entry->kind == KIND_LABEL) {
		key->device = entry->label->device;
		key->number = entry->label->label;
	} else if (entry->kind == KIND_GROUP) {
		key->device = entry->group->device;
		key->number = entry->group->id;
	} else if (entry->kind == KIND_PORT) {
		key->device = entry->port->device;
		key->number = entry->port->ifindex;
	} else {
		key->device = entry->device->ifindex;
	}
}

static int compare_numbers(uint32_t a, uint32_t b)
{
	return (a > b) - (a < b);
}

static int compare_interfaces(uint32_t a, uint32_t b)
{
	if (a == b || !a || !b)
		return compare_numbers(a, b);
	return strcmp(interface_name(a), interface_name(b));
}

static int compare_prefixes(const struct teplane_address *a, const struct teplane_address *b)
{
	int order = compare_numbers(a->size, b->size) ?: memcmp(a->bytes, b->bytes, a->size);

	return order ?: compare_numbers(a->len, b->len);
}

int key_compare_tables(const struct key *a, const struct key *b)
{
	return compare_interfaces(a->device, b->device) ?: compare_numbers(a->kind, b->kind);
}

int key_compare(const struct key *a, const struct key *b)
{
	int order = key_compare_tables(a, b);

	if (!order && a->kind == KIND_PORT)
		return compare_interfaces(a->number, b->number);
	order = order ?: compare_prefixes(&a->dst, &b->dst);
	order = order ?: compare_prefixes(&a->src, &b->src);
	order = order ?: compare_interfaces(a->iif, b->iif);
	order = order ?: compare_numbers(a->dscp, b->dscp);
	return order ?: compare_numbers(a->number, b->number);
}

const char *key_text(const struct key *key)
{
	const struct teplane_route route = { .match = { .dst = key->dst,
							.src = key->src,
							.iif = key->iif,
							.metric = key->number,
							.has_dscp = key->dscp,
							.dscp = key->dscp - 1 } };

	print_capture_begin();
	print_word(object_of_kind[key->kind]->name);
	if (key->kind == KIND_ROUTE)
		route_object.print_key(&(struct any_entry){ .kind = KIND_ROUTE, .route = &route });
	else if (key->kind >= KIND_GROUP)
		print_number(PRINT_BARE, "", key->number);
	else
		print_name(PRINT_BARE, "",
			   interface_name(key->kind == KIND_PORT ? key->number : key->device));
	return print_capture_end();
}
