// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "lib/print.h"
#include "lib/rate.h"
#include "lib/report.h"
#include "lib/text.h"
#include "scale.h"
#include "show.h"

static const char *plural(int count)
{
	return count == 1 ? "" : "s";
}

void show_heading(const struct lab *lab)
{
	int cables = lab->ends.count / 2;
	char scale[SCALE_TEXT_SIZE];

	text_put(lab->name, stdout);
	fputs(", planned by ", stdout);
	text_put(lab->method, stdout);
	printf(": %d router%s, %d cable%s and %d demand%s, at scale %s\n", lab->routers.count,
	       plural(lab->routers.count), cables, plural(cables), lab->demands.count,
	       plural(lab->demands.count), format_scale(lab->scale, scale));
}

int show_key_width(const struct lab *lab, const char *title)
{
	size_t width = strlen(title);

	list_for_each(router, &lab->routers)
		if (strlen(router->key) > width)
			width = strlen(router->key);
	return (int)width;
}

void show_real(const char *key, double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.12g", value);
	print_decimal(PRINT_JSON_ONLY, key, text);
}

void show_link_begin(const struct lab *lab, const struct end *end)
{
	print_element_begin("links");
	if (end->link >= 0)
		print_number(PRINT_JSON_ONLY, "link", end->link);
	print_string(PRINT_JSON_ONLY, "from", end->router->key);
	print_string(PRINT_JSON_ONLY, "to", end->peer->router->key);
	print_string(PRINT_JSON_ONLY, "port", end->port);
	show_real("rate", scale_rate(lab, end));
}

static void show_json(const struct lab *lab)
{
	char text[VALUE_TEXT_SIZE];

	print_entry_begin();
	print_string(PRINT_JSON_ONLY, "name", lab->name);
	print_string(PRINT_JSON_ONLY, "method", lab->method);
	show_real("scale", lab->scale);
	print_array("routers");
	list_for_each(router, &lab->routers) {
		print_element_begin("routers");
		print_string(PRINT_JSON_ONLY, "key", router->key);
		print_string(PRINT_JSON_ONLY, "name", router->name);
		print_string(PRINT_JSON_ONLY, "address", format_address(&router->address, text));
		print_string(PRINT_JSON_ONLY, "host", format_address(&router->host, text));
		print_nested_end();
	}
	print_array("links");
	list_for_each(end, &lab->ends) {
		show_link_begin(lab, end);
		print_nested_end();
	}
	print_entry_end();
}

static void show_router(const struct lab *lab, const struct router *router, int width)
{
	char text[VALUE_TEXT_SIZE], rate[RATE_TEXT_SIZE];

	printf("\n%s %s", router->key, format_address(&router->address, text));
	if (strcmp(router->name, router->key) != 0) {
		fputs(" (", stdout);
		text_put(router->name, stdout);
		putchar(')');
	}
	printf("\n    eth0   %-*s  %s\n", width, router->host_key,
	       format_address(&router->host, text));
	list_for_each(end, &router->ends)
		printf("    %-6s %-*s  %s\n", (*end)->port, width, (*end)->peer->router->key,
		       (*end)->rate ? rate_text(scale_rate(lab, *end), rate) : "receives only");
}

int command_show(struct request *request)
{
	const struct lab *lab = &request->lab;
	int width = show_key_width(lab, "") + (int)strlen(LAB_HOST_SUFFIX);

	if (print_is_json()) {
		show_json(lab);
	} else {
		show_heading(lab);
		list_for_each(router, &lab->routers)
			show_router(lab, router, width);
	}
	return STATUS_DONE;
}
