// SPDX-License-Identifier: GPL-2.0
#include "between.h"
#include "host.h"
#include "stubs/check.h"
#include "tesigd/core/listing.h"

#define FILE_SIZE 512

static const char first_lines[] = "router-id 2 address fd00::2\nkey 7 correct-horse\n"
				  "link west bandwidth 10mbit\n"
				  "link east bandwidth 10mbit";

static void plug(struct node *node, const char *name)
{
	struct port *port = node_port(node, name);

	port_plug(port, world_segment(node->world, name), TEPLANE_ROLE_CORE);
	port->mtu = 1280;
	*list_add(&port->addresses) = (struct prefix){ link_local(OWN_ID), 64 };
}

void between_restart(struct node *node)
{
	node_kill(node);
	CHECK(node_configure(node, lines_open("file")));
}

static void set_carrier(struct node *node, int side, bool has_carrier)
{
	segment_set_carrier(node->ports.at[side]->segment, has_carrier);
	interfaces_poll(node->router);
	node_catch_up(node);
}

/* The daemon sleeps through most of a long wait, which would take the fuzzer too long. */
static void wait_as_chosen(struct node *node, uint8_t choices)
{
	if (choices & MUCH_LATER) {
		node_freeze(node, true);
		world_run(node->world, 1800 * SECOND);
		node_freeze(node, false);
	}
	world_run(node->world, choices & LATER ? 3 * SECOND : 50);
}

static void show_all(struct node *node)
{
	static const char *const questions[] = { "neighbour text", "ted text", "transit text",
						 "lsp text" };
	struct answer answer;

	for (size_t i = 0; i < sizeof(questions) / sizeof(*questions); i++)
		for (bool more = answer_begin(&answer, node->router, questions[i]); more;)
			more = answer_continue(&answer, stdout);
}

void between_run(const struct between *between, const uint8_t *data, size_t size)
{
	struct span input = { data, size, false };
	struct host_output output;
	char file[FILE_SIZE];
	struct world world;
	struct node *node;

	host_begin(file, snprintf(file, sizeof(file), "%s%s", first_lines, between->more_lines),
		   &output);
	world_init(&world, 1, between->protocols);
	world.observe = between->observe;
	node = world_node(&world, "b");
	plug(node, "west");
	plug(node, "east");
	between_restart(node);
	while (input.size) {
		uint8_t choices = get_u8(&input);
		size_t length = get_u16(&input);

		between->deliver(node, choices,
				 get_span(&input, length < input.size ? length : input.size));
		wait_as_chosen(node, choices);
		if (choices & CUT) {
			set_carrier(node, choices & FROM_EAST, false);
			set_carrier(node, choices & FROM_EAST, true);
		}
	}
	show_all(node);
	for (int side = 0; side < node->ports.count; side++)
		set_carrier(node, side, false);
	for (int i = 0; i < 3; i++)
		wait_as_chosen(node, MUCH_LATER | LATER);
	between->check_end(node);
	world_free(&world);
	host_end();
	CHECK(!strchr(output.out, '\x1b'));
	host_output_free(&output);
}
