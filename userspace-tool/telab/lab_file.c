// SPDX-License-Identifier: GPL-2.0
/* Reads lab.json. People edit it, and its words end up in file names and in lines for ip and tc. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <teplane.h>

#include "field.h"
#include "lab.h"
#include "lib/report.h"

#define FORMAT 1
#define MAX_CABLES 65536
#define MAX_DEMANDS 4000000
#define KEY_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-"

typedef bool element_reader(const struct fields *fields, struct lab *lab, int index);

static const struct teplane_address link_local = { { 0xfe, 0x80 }, 16, 10 };

static bool covers(const struct teplane_address *prefix, const struct teplane_address *address)
{
	return prefix_covers(prefix->bytes, prefix->len, address->bytes);
}

static bool read_key(const struct fields *fields, struct router *router)
{
	const char *key;

	if (!field_text(fields, "key", &key))
		return false;
	if (strchr("_-", *key) || key[strspn(key, KEY_CHARACTERS)] || strlen(key) > LAB_MAX_KEY)
		return field_fault(fields, "key",
				   "\"%s\" must be a letter or a digit, and then up to %d of "
				   "those, \"_\" and \"-\"",
				   key, LAB_MAX_KEY - 1);
	snprintf(router->key, sizeof(router->key), "%s", key);
	snprintf(router->host_key, sizeof(router->host_key), "%s" LAB_HOST_SUFFIX, key);
	return true;
}

static bool read_address(const struct fields *fields, const char *key,
			 const struct teplane_address *within, struct teplane_address *address)
{
	char text[VALUE_TEXT_SIZE];

	if (!field_address(fields, key, address))
		return false;
	return covers(within, address) ||
	       field_fault(fields, key, "must be in %s", format_prefix(within, text));
}

static bool is_distinct(const struct fields *fields, const struct lab *lab,
			const struct router *router)
{
	if (covers(&router->address, &router->host))
		return field_fault(fields, "host", "is also the router's address");
	for (const struct router *other = lab->routers.at; other < router; other++) {
		if (!strcasecmp(other->key, router->key))
			return field_fault(fields, "key", "\"%s\" is also that of routers[%u]",
					   router->key, other->number);
		if (covers(&other->prefix, &router->prefix) ||
		    covers(&router->prefix, &other->prefix))
			return field_fault(fields, "prefix", "overlaps that of %s", other->key);
	}
	return true;
}

static bool read_router(const struct fields *fields, struct lab *lab, int index)
{
	struct router *router = list_add(&lab->routers);

	router->number = index;
	return read_key(fields, router) && field_text(fields, "name", &router->name) &&
	       field_prefix(fields, "prefix", &router->prefix) &&
	       read_address(fields, "address", &router->prefix, &router->address) &&
	       read_address(fields, "host", &router->prefix, &router->host) &&
	       read_address(fields, "link_local", &link_local, &router->link_local) &&
	       is_distinct(fields, lab, router);
}

static struct router *read_router_index(const struct fields *fields, const char *key,
					const struct lab *lab)
{
	int index;

	if (!field_integer(fields, key, 0, lab->routers.count - 1, &index))
		return NULL;
	return &lab->routers.at[index];
}

static bool read_port(const struct fields *fields, struct end *end)
{
	const char *port;

	if (!field_text(fields, "port", &port))
		return false;
	end->number = strtoul(port + strcspn(port, "123456789"), NULL, 10);
	snprintf(end->port, sizeof(end->port), "eth%u", end->number);
	if (strcmp(port, end->port) != 0 || !end->number || end->number >= TEPLANE_MAX_PORTS)
		return field_fault(fields, "port", "\"%s\" must be one of eth1 to eth%d", port,
				   TEPLANE_MAX_PORTS - 1);
	list_for_each(other, &end->router->ends)
		if ((*other)->number == end->number)
			return field_fault(fields, "port", "%s of %s already has a cable", port,
					   end->router->key);
	return true;
}

static bool read_end(const struct fields *fields, struct lab *lab, int index)
{
	struct router *router = read_router_index(fields, "router", lab);
	struct end *end = &lab->ends.at[lab->ends.count++];

	*end = (struct end){ .router = router, .peer = index ? end - 1 : end + 1, .link = -1 };
	if (!router || !read_port(fields, end) || !field_rate(fields, "rate", &end->rate) ||
	    !field_rate(fields, "load", &end->load))
		return false;
	if (field_exists(fields, "link") && !field_integer(fields, "link", 0, INT_MAX, &end->link))
		return false;
	if (end->load && !end->rate)
		return field_fault(fields, "load", "must be 0 where the rate is");
	*list_add(&router->ends) = end;
	return true;
}

static bool read_array(const struct fields *fields, const char *key, int min, int max,
		       element_reader *reader, struct lab *lab)
{
	struct fields element;
	int length;

	if (!field_length(fields, key, min, max, &length))
		return false;
	for (int i = 0; i < length; i++)
		if (!fields_of_element(fields, key, i, &element) || !reader(&element, lab, i))
			return false;
	return true;
}

static bool read_cable(const struct fields *fields, struct lab *lab, int index)
{
	const struct end *ends = &lab->ends.at[2 * (size_t)index];

	if (!read_array(fields, "ends", 2, 2, read_end, lab))
		return false;
	if (ends[0].router == ends[1].router)
		return field_fault(fields, "ends", "are both at %s", ends[0].router->key);
	if (covers(&ends[0].router->link_local, &ends[1].router->link_local))
		return field_fault(fields, "ends", "join %s and %s, which have one link_local",
				   ends[0].router->key, ends[1].router->key);
	return true;
}

static bool read_cables(const struct fields *top, struct lab *lab)
{
	int length;

	if (!field_length(top, "cables", 0, MAX_CABLES, &length))
		return false;
	/* Ends are pointed at, so they must not move. */
	lab->ends.at = zeroed(2 * (size_t)length, sizeof(*lab->ends.at));
	return read_array(top, "cables", length, length, read_cable, lab);
}

static bool read_demand(const struct fields *fields, struct lab *lab, int index)
{
	struct demand *demand = list_add(&lab->demands);

	(void)index;
	demand->from = read_router_index(fields, "from", lab);
	demand->to = demand->from ? read_router_index(fields, "to", lab) : NULL;
	if (!demand->to || !field_rate(fields, "bandwidth", &demand->bandwidth))
		return false;
	return demand->from != demand->to || field_fault(fields, "to", "is the same as \"from\"");
}

static bool read_format(const struct fields *top)
{
	int format;

	if (!field_integer(top, "format", 1, INT_MAX, &format))
		return false;
	return format <= FORMAT ||
	       field_fault(top, "format",
			   "%d is newer than this telab, which reads %d; upgrade telab", format,
			   FORMAT);
}

int lab_read(const char *path, struct lab *lab)
{
	struct fields top;
	bool sound;

	*lab = (struct lab){ 0 };
	report_locate(path, 0);
	sound = fields_from_file(path, &top) && read_format(&top) &&
		field_text(&top, "name", &lab->name) && field_text(&top, "method", &lab->method) &&
		read_array(&top, "routers", 1, LAB_MAX_ROUTERS, read_router, lab) &&
		read_cables(&top, lab) &&
		read_array(&top, "demands", 0, MAX_DEMANDS, read_demand, lab);
	report_locate(NULL, 0);
	lab->source = top.object;
	return sound ? STATUS_DONE : STATUS_USAGE;
}
