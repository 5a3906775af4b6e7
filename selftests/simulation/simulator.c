// SPDX-License-Identifier: GPL-2.0
/* simulator SEED. It reads a command from each line, and answers each with a line of JSON.
 * lib/simulated.py drives it, and has what each command means.
 */
#include <arpa/inet.h>
#include <stdlib.h>

#include "lib/daemon.h"
#include "lib/print.h"
#include "stubs/check.h"
#include "tesigd/base/names.h"
#include "tesigd/core/listing.h"
#include "tesigd/protocols.h"
#include "world.h"

static struct world world;
static char *rest_of_line;

static const char *next_word(void)
{
	return strtok_r(NULL, " \n", &rest_of_line) ?: "";
}

static uint64_t next_number(void)
{
	return strtoull(next_word(), NULL, 10);
}

static struct prefix prefix_of(const char *text)
{
	struct prefix prefix = { .len = HOST_PREFIX };
	char address[VALUE_TEXT_SIZE] = "";
	const char *slash = strchr(text, '/');
	struct in_addr ipv4;

	snprintf(address, sizeof(address), "%.*s", (int)strcspn(text, "/"), text);
	if (inet_pton(AF_INET, address, &ipv4) == 1)
		prefix.address = address_from_ipv4(&ipv4);
	else
		CHECK(inet_pton(AF_INET6, address, &prefix.address) == 1);
	if (slash)
		prefix.len = strtoul(slash + 1, NULL, 10) +
			     (address_is_ipv4(&prefix.address) ? IPV4_PREFIX_OFFSET : 0);
	return prefix;
}

static struct node *next_node(void)
{
	return world_node(&world, next_word());
}

static struct port *next_port(void)
{
	struct node *node = next_node();

	return node_port(node, next_word());
}

static void print_result(const char *key, uint64_t value)
{
	print_entry_begin();
	print_number(PRINT_KEYED, key, value);
	print_entry_end();
}

static void plug(void)
{
	struct port *port = next_port();
	struct segment *segment = world_segment(&world, next_word());

	port_plug(port, segment,
		  strcmp(next_word(), "core") ? TEPLANE_ROLE_ROUTED : TEPLANE_ROLE_CORE);
	print_result("ifindex", port->ifindex);
}

static void set_addresses(void)
{
	struct port *port = next_port();

	port->addresses.count = 0;
	for (const char *word; *(word = next_word());)
		*list_add(&port->addresses) = prefix_of(word);
}

static void set_port(void)
{
	static names keys = { "mtu", "sent", "loss", "jitter", "muted", NULL };
	struct port *port = next_port();
	uint64_t *values[] = { &port->mtu, &port->sent, &port->loss, &port->jitter, &port->muted };
	const char *key = next_word();
	int i = 0;

	while (strcmp(keys[i], key) != 0)
		CHECK(keys[++i]);
	*values[i] = next_number();
}

static void set_carrier(void)
{
	struct segment *segment = world_segment(&world, next_word());

	segment_set_carrier(segment, next_number());
}

static void configure(void)
{
	struct node *node = next_node();

	print_result("done", node_configure(node, lines_open(next_word())));
}

static void kill_daemon(void)
{
	node_kill(next_node());
}

static void freeze(void)
{
	struct node *node = next_node();

	node_freeze(node, next_number());
}

static void wipe(void)
{
	model_clear(&next_node()->te);
}

static void play(void)
{
	next_node()->is_played = true;
}

static void run(void)
{
	world_run(&world, (int64_t)next_number());
	print_result("time", world.clock.now);
}

static void notify(void)
{
	struct node *node = next_node();
	struct prefix dst = prefix_of(next_word());
	struct model_event *event = list_add(&node->te.events);

	event->cmd = TEPLANE_CMD_PACKET_NTF;
	event->packet.dst.size = sizeof(dst.address);
	memcpy(event->packet.dst.bytes, &dst.address, sizeof(dst.address));
	node_catch_up(node);
}

static void inject(void)
{
	const struct port *from = next_port();
	int protocol = (int)next_number();
	struct datagram datagram = { .src = prefix_of(next_word()).address };
	uint8_t bytes[UINT16_MAX];
	struct buffer payload = BUFFER(bytes);

	datagram.dst = prefix_of(next_word()).address;
	datagram.hop_limit = (int)next_number();
	datagram.has_alert = next_number();
	for (const char *hex = next_word(); *hex; hex += 2)
		put_u8(&payload, strtoul((char[]){ hex[0], hex[1], '\0' }, NULL, 16));
	datagram.payload = buffer_span(&payload);
	list_for_each(to, &from->segment->ports)
		if (*to != from)
			port_deliver(*to, protocol, &datagram, 1);
}

static void print_parcel(const struct parcel *parcel)
{
	const struct datagram *datagram = &parcel->datagram;
	char *hex = zeroed(2 * datagram->payload.size + 1, 1);

	for (size_t i = 0; i < datagram->payload.size; i++)
		snprintf(hex + 2 * i, 3, "%02x", parcel->bytes[i]);
	print_entry_begin();
	print_number(PRINT_KEYED, "time", parcel->time);
	print_string(PRINT_KEYED, "port", parcel->to->name);
	print_number(PRINT_KEYED, "protocol", parcel->protocol);
	print_string(PRINT_KEYED, "src", address_name(&datagram->src));
	print_string(PRINT_KEYED, "dst", address_name(&datagram->dst));
	print_number(PRINT_KEYED, "hop_limit", datagram->hop_limit);
	print_flag(PRINT_KEYED, "alert", datagram->has_alert);
	print_string(PRINT_KEYED, "data", hex);
	print_entry_end();
	free(hex);
}

static void take_inbox(void)
{
	struct node *node = next_node();

	list_for_each(parcel, &node->inbox) {
		print_parcel(*parcel);
		free(*parcel);
	}
	node->inbox.count = 0;
}

static void take_log(void)
{
	struct node *node = next_node();

	list_for_each(line, &node->log) {
		print_entry_begin();
		print_number(PRINT_KEYED, "time", line->time);
		print_string(PRINT_KEYED, "text", line->text);
		print_entry_end();
		free(line->text);
	}
	node->log.count = 0;
}

static void print_hop(const struct model_hop *hop)
{
	print_element_begin("hops");
	print_number(PRINT_KEYED, "label", hop->label);
	print_number(PRINT_KEYED, "port", hop->port);
	print_string(PRINT_KEYED, "via", address_name(&hop->via));
	print_flag(PRINT_KEYED, "backup", hop->backup);
	print_nested_end();
}

static void print_entries(const struct table *table)
{
	const struct model_entry *entry;

	table_for_each(entry, table) {
		const struct fec *fec = &entry->key.fec;
		struct teplane_address prefix = { .size = fec->size, .len = fec->dst_len };

		memcpy(prefix.bytes, fec->dst, sizeof(prefix.bytes));
		print_entry_begin();
		if (entry->key.label)
			print_number(PRINT_KEYED, "key", entry->key.label);
		else
			print_string(PRINT_KEYED, "key", format_prefix(&prefix, VALUE_TEXT));
		print_array("hops");
		for (int i = 0; i < entry->count; i++)
			print_hop(&entry->hops[i]);
		print_entry_end();
	}
}

static void list_labels(void)
{
	print_entries(&next_node()->te.labels);
}

static void list_routes(void)
{
	print_entries(&next_node()->te.routes);
}

/* This prints its own list. */
static void show(void)
{
	struct node *node = next_node();
	char question[DAEMON_MAX_QUESTION];
	struct answer answer;

	snprintf(question, sizeof(question), "%s json", next_word());
	node_catch_up(node);
	CHECK(node->router && answer_begin(&answer, node->router, question));
	while (answer_continue(&answer, stdout))
		;
}

static const struct {
	const char *name;
	void (*run)(void);
} commands[] = {
	{ "plug", plug },	    { "addresses", set_addresses },
	{ "set", set_port },	    { "carrier", set_carrier },
	{ "configure", configure }, { "kill", kill_daemon },
	{ "freeze", freeze },	    { "wipe", wipe },
	{ "play", play },	    { "run", run },
	{ "notify", notify },	    { "inject", inject },
	{ "inbox", take_inbox },    { "log", take_log },
	{ "labels", list_labels },  { "routes", list_routes },
};

static void obey(const char *name)
{
	size_t i = 0;

	if (!strcmp(name, "show")) {
		show();
		return;
	}
	while (strcmp(commands[i].name, name) != 0)
		CHECK(++i < sizeof(commands) / sizeof(*commands));
	print_list_begin();
	commands[i].run();
	print_list_end();
}

int main(int argc, char **argv)
{
	size_t room = 0;
	char *line = NULL;

	CHECK(argc == 2);
	world_init(&world, strtoull(argv[1], NULL, 10), protocols);
	print_setup(true, false);
	while (getline(&line, &room, stdin) > 0) {
		obey(strtok_r(line, " \n", &rest_of_line));
		fflush(stdout);
	}
	free(line);
	world_free(&world);
	return 0;
}
