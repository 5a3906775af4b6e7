// SPDX-License-Identifier: GPL-2.0
/* The text format wants a metric's samples together, so each metric has a buffer. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "drops.h"
#include "lib/ifname.h"
#include "lib/print.h"
#include "stats.h"
#include "tectl/cli/interface.h"
#include "tectl/cli/session.h"
#include "tectl/grammar/hops.h"
#include "tectl/grammar/owner.h"

enum metric {
	DROPS,
	ICMP_SENT,
	ICMP_LIMITED,
	STATIONS,
	REQUESTS,
	REPLIES,
	UNANSWERED,
	LOOPS,
	GROUPS,
	ROUTES,
	MIRRORED_ROUTES,
	LABELS,
	MIRROR_STATE,
	PORT_UP,
	PORT_LINK_STATE,
	RX_PACKETS,
	RX_BYTES,
	TX_PACKETS,
	TX_BYTES,
	LABEL_PACKETS,
	LABEL_BYTES,
	HOP_UP,
	HOP_PACKETS,
	HOP_BYTES,
	HOP_LOAD,
	METRIC_COUNT
};

/* As is the custom, a counter's name ends in "_total". The rest are gauges. */
static const struct {
	const char *name;
	const char *help;
} metrics[METRIC_COUNT] = {
	[DROPS] = { "drops_total", "Packets dropped" },
	[ICMP_SENT] = { "icmp_sent_total", "ICMP errors sent" },
	[ICMP_LIMITED] = { "icmp_limited_total", "ICMP errors held back by a rate limit" },
	[STATIONS] = { "stations", "Stations that the switch knows" },
	[REQUESTS] = { "path_requests_total", "Path Requests made" },
	[REPLIES] = { "path_replies_total", "Path Replies made" },
	[UNANSWERED] = { "unanswered_total", "Repairs that got no answer" },
	[LOOPS] = { "loops_total", "Loops that the switch has found" },
	[GROUPS] = { "groups", "Groups that the device has" },
	[ROUTES] = { "routes", "Routes that the device has, mirrored ones too" },
	[MIRRORED_ROUTES] = { "mirrored_routes", "Routes that mirror the kernel's" },
	[LABELS] = { "labels", "Labels that the device has" },
	[MIRROR_STATE] = { "mirror_state", "Whether the family's mirror is in the state" },
	[PORT_UP] = { "port_up", "Whether the port can send" },
	[PORT_LINK_STATE] = { "port_link_state",
			      "Whether the bridged port's link is in the state" },
	[RX_PACKETS] = { "port_receive_packets_total", "Packets taken from the port" },
	[RX_BYTES] = { "port_receive_bytes_total", "Bytes taken from the port" },
	[TX_PACKETS] = { "port_transmit_packets_total", "Packets that the port has accepted" },
	[TX_BYTES] = { "port_transmit_bytes_total", "Bytes that the port has accepted" },
	[LABEL_PACKETS] = { "label_packets_total", "Packets that came with the label" },
	[LABEL_BYTES] = { "label_bytes_total", "Bytes that came with the label" },
	[HOP_UP] = { "nexthop_up", "Whether the next hop is alive" },
	[HOP_PACKETS] = { "nexthop_packets_total", "Packets given to the next hop" },
	[HOP_BYTES] = { "nexthop_bytes_total", "Bytes given to the next hop" },
	[HOP_LOAD] = { "nexthop_load_ratio", "The load that the next hop's algorithm goes by" },
};

static struct buffer {
	FILE *file;
	char *text;
	size_t size;
} buffers[METRIC_COUNT];

/* The labels of the samples at hand. A next hop's follow its entry's, and all the device's. */
static struct {
	struct buffer buffer;
	long after_device;
	long after_entry;
} labels;

static void open_buffer(struct buffer *buffer)
{
	buffer->file = must_have(open_memstream(&buffer->text, &buffer->size));
}

static void close_buffer(struct buffer *buffer)
{
	if (fclose(buffer->file))
		must_have(NULL);
}

/* In place of whatever followed @at. Returns where the next would go. */
static long put_label(long at, const char *key, const char *value)
{
	FILE *file = labels.buffer.file;

	fseek(file, at, SEEK_SET);
	fprintf(file, "%s%s=\"", at ? "," : "", key);
	for (; *value; value++) {
		if (*value == '"' || *value == '\\')
			putc('\\', file);
		putc(*value, file);
	}
	putc('"', file);
	fflush(file);
	return ftell(file);
}

static FILE *begin_sample(enum metric metric)
{
	FILE *file = buffers[metric].file;

	fprintf(file, "teplane_%s{%.*s} ", metrics[metric].name, (int)ftell(labels.buffer.file),
		labels.buffer.text);
	return file;
}

static void put_sample(enum metric metric, uint64_t value)
{
	fprintf(begin_sample(metric), "%" PRIu64 "\n", value);
}

/* Every state has a series, so that none goes stale when the state changes. */
static void put_states(enum metric metric, long at, names states, uint32_t current)
{
	for (uint32_t state = 0; states[state]; state++) {
		put_label(at, "state", states[state]);
		put_sample(metric, state == current);
	}
}

static long put_interface_label(long at, const char *key, uint32_t ifindex)
{
	char word[IFNAME_WORD_SIZE];

	return put_label(at, key, format_ifname(interface_name(ifindex), true, word));
}

static void read_stats(const struct teplane_stats *stats)
{
	labels.after_device = put_interface_label(0, "device", stats->device);
	put_sample(ICMP_SENT, stats->icmp_sent);
	put_sample(ICMP_LIMITED, stats->icmp_limited);
	put_sample(STATIONS, stats->stations);
	put_sample(REQUESTS, stats->requests);
	put_sample(REPLIES, stats->replies);
	put_sample(UNANSWERED, stats->unanswered);
	put_sample(LOOPS, stats->loops);
	put_sample(GROUPS, stats->groups);
	put_sample(ROUTES, stats->routes);
	put_sample(MIRRORED_ROUTES, stats->mirrored_routes);
	put_sample(LABELS, stats->labels);
	for (size_t reason = 1; reason < stats->drop_count; reason++) {
		put_label(labels.after_device, "reason", drop_name(reason));
		put_sample(DROPS, stats->drops[reason]);
	}
}

static void read_mirrors(const struct teplane_device *device)
{
	long at = put_interface_label(0, "device", device->ifindex);

	put_states(MIRROR_STATE, put_label(at, "family", "ipv4"), mirror_states,
		   device->mirror_ipv4);
	put_states(MIRROR_STATE, put_label(at, "family", "ipv6"), mirror_states,
		   device->mirror_ipv6);
}

static void read_port(const struct teplane_port *port)
{
	long at = put_interface_label(labels.after_device, "port", port->ifindex);

	put_sample(PORT_UP, !port->dead);
	put_sample(RX_PACKETS, port->rx.packets);
	put_sample(RX_BYTES, port->rx.bytes);
	put_sample(TX_PACKETS, port->tx.packets);
	put_sample(TX_BYTES, port->tx.bytes);
	if (port->role == TEPLANE_ROLE_BRIDGED)
		put_states(PORT_LINK_STATE, at, link_states, port->link);
}

static void read_entry(const struct any_entry *entry)
{
	const struct object *object = object_of_kind[entry->kind];
	long at;

	print_capture_begin();
	print_word(object->name);
	object->print_key(entry);
	at = put_label(labels.after_device, "entry", print_capture_end());
	labels.after_entry = put_label(at, "proto", owner_word(entry_owner(entry)));
	if (entry->kind == KIND_LABEL) {
		put_sample(LABEL_PACKETS, entry->label->rx.packets);
		put_sample(LABEL_BYTES, entry->label->rx.bytes);
	}
}

static void read_hop(const struct teplane_nexthop *hop)
{
	print_capture_begin();
	path_print(hop);
	put_label(labels.after_entry, "nexthop", print_capture_end());
	put_sample(HOP_UP, !hop->dead);
	put_sample(HOP_PACKETS, hop->tx.packets);
	put_sample(HOP_BYTES, hop->tx.bytes);
	if (hop->measured)
		fprintf(begin_sample(HOP_LOAD), "%g\n", (double)hop->load / TEPLANE_WHOLE);
}

int prometheus_print(bool summary)
{
	const struct survey survey = { read_stats, read_port, read_entry, summary ? NULL : read_hop,
				       false };
	device_list devices;
	int status = session_devices(&devices);

	open_buffer(&labels.buffer);
	for (enum metric metric = 0; metric < METRIC_COUNT; metric++)
		open_buffer(&buffers[metric]);
	list_for_each(device, &devices) {
		read_mirrors(device);
		status = status ?: survey_run(device->name, &survey);
	}

	for (enum metric metric = 0; metric < METRIC_COUNT; metric++) {
		const char *name = metrics[metric].name;

		close_buffer(&buffers[metric]);
		if (!status && buffers[metric].size)
			printf("# HELP teplane_%s %s.\n# TYPE teplane_%s %s\n%s", name,
			       metrics[metric].help, name,
			       strstr(name, "_total") ? "counter" : "gauge", buffers[metric].text);
		free(buffers[metric].text);
	}
	close_buffer(&labels.buffer);
	free(labels.buffer.text);
	free(devices.at);
	return status;
}
