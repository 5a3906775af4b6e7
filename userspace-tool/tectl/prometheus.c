// SPDX-License-Identifier: GPL-2.0
/* The text format wants a metric's samples together, so each metric has a buffer. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "drops.h"
#include "hops.h"
#include "lib/ifname.h"
#include "lib/print.h"
#include "session.h"
#include "stats.h"

enum subject { OF_DEVICE, OF_DROP, OF_PORT, OF_LABEL, OF_HOP };

enum reading {
	COUNTER,
	GAUGE,	/* a u32 */
	RATIO,	/* of TEPLANE_WHOLE; left out if it is absent */
	UNLESS, /* 1 unless the flag is there */
};

static struct metric {
	const char *name;
	enum subject subject;
	enum reading reading;
	enum teplane_attr type;
	const char *help;
} const metrics[] = {
	{ "drops_total", OF_DROP, COUNTER, TEPLANE_A_DROPS, "Packets dropped" },
	{ "icmp_sent_total", OF_DEVICE, COUNTER, TEPLANE_A_ICMP_SENT, "ICMP errors sent" },
	{ "icmp_limited_total", OF_DEVICE, COUNTER, TEPLANE_A_ICMP_LIMITED,
	  "ICMP errors held back by a rate limit" },
	{ "stations", OF_DEVICE, GAUGE, TEPLANE_A_STATIONS, "Stations that the switch knows" },
	{ "path_requests_total", OF_DEVICE, COUNTER, TEPLANE_A_REQUESTS, "Path Requests made" },
	{ "path_replies_total", OF_DEVICE, COUNTER, TEPLANE_A_REPLIES, "Path Replies made" },
	{ "unanswered_total", OF_DEVICE, COUNTER, TEPLANE_A_UNANSWERED,
	  "Repairs that got no answer" },
	{ "loops_total", OF_DEVICE, COUNTER, TEPLANE_A_LOOPS, "Loops that the switch has found" },
	{ "port_up", OF_PORT, UNLESS, TEPLANE_A_DEAD, "Whether the port can send" },
	{ "port_receive_packets_total", OF_PORT, COUNTER, TEPLANE_A_RX_PACKETS,
	  "Packets taken from the port" },
	{ "port_receive_bytes_total", OF_PORT, COUNTER, TEPLANE_A_RX_BYTES,
	  "Bytes taken from the port" },
	{ "port_transmit_packets_total", OF_PORT, COUNTER, TEPLANE_A_TX_PACKETS,
	  "Packets that the port has accepted" },
	{ "port_transmit_bytes_total", OF_PORT, COUNTER, TEPLANE_A_TX_BYTES,
	  "Bytes that the port has accepted" },
	{ "label_packets_total", OF_LABEL, COUNTER, TEPLANE_A_RX_PACKETS,
	  "Packets that came with the label" },
	{ "label_bytes_total", OF_LABEL, COUNTER, TEPLANE_A_RX_BYTES,
	  "Bytes that came with the label" },
	{ "nexthop_up", OF_HOP, UNLESS, TEPLANE_A_DEAD, "Whether the next hop is alive" },
	{ "nexthop_packets_total", OF_HOP, COUNTER, TEPLANE_A_TX_PACKETS,
	  "Packets given to the next hop" },
	{ "nexthop_bytes_total", OF_HOP, COUNTER, TEPLANE_A_TX_BYTES,
	  "Bytes given to the next hop" },
	{ "nexthop_load_ratio", OF_HOP, RATIO, TEPLANE_A_LOAD,
	  "The load that the next hop's algorithm goes by" },
};

#define METRIC_COUNT (sizeof(metrics) / sizeof(*metrics))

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

static FILE *begin_sample(const struct metric *metric)
{
	FILE *file = buffers[metric - metrics].file;

	fprintf(file, "teplane_%s{%.*s} ", metric->name, (int)ftell(labels.buffer.file),
		labels.buffer.text);
	return file;
}

static void put_samples(enum subject subject, const struct reply *reply)
{
	for (const struct metric *metric = metrics; metric < metrics + METRIC_COUNT; metric++) {
		bool present = reply->attrs[metric->type];

		if (metric->subject != subject)
			continue;
		if (metric->reading == COUNTER)
			fprintf(begin_sample(metric), "%" PRIu64 "\n",
				reply_u64(reply, metric->type));
		else if (metric->reading == GAUGE)
			fprintf(begin_sample(metric), "%u\n", reply_u32(reply, metric->type));
		else if (metric->reading == UNLESS)
			fprintf(begin_sample(metric), "%d\n", !present);
		else if (present)
			fprintf(begin_sample(metric), "%g\n",
				(double)reply_u32(reply, metric->type) / TEPLANE_WHOLE);
	}
}

static long put_interface_label(long at, const char *key, const struct reply *reply,
				enum teplane_attr type)
{
	char word[IFNAME_WORD_SIZE];

	return put_label(at, key, format_ifname(reply_interface(reply, type), true, word));
}

static void read_stats(const struct reply *reply)
{
	labels.after_device = put_interface_label(0, "device", reply, TEPLANE_A_DEVICE);
	put_samples(OF_DEVICE, reply);
	for (size_t reason = 1; reason < drops_end(reply); reason++) {
		put_label(labels.after_device, "reason", drop_name(reason));
		fprintf(begin_sample(&metrics[0]), "%" PRIu64 "\n", drops_of(reply, reason));
	}
}

static void read_port(const struct reply *reply)
{
	put_interface_label(labels.after_device, "port", reply, TEPLANE_A_PORT);
	put_samples(OF_PORT, reply);
}

static void read_entry(const struct object *object, const struct reply *entry)
{
	const char *owner = name_of(owners, reply_u32(entry, TEPLANE_A_OWNER));
	long at;

	print_capture_begin();
	print_word(object->name);
	object->print_key(entry);
	at = put_label(labels.after_device, "entry", print_capture_end());
	labels.after_entry = put_label(at, "proto", owner);
	if (object == &label_object)
		put_samples(OF_LABEL, entry);
}

static void read_hop(const struct reply *hop)
{
	print_capture_begin();
	path_print(hop);
	put_label(labels.after_entry, "nexthop", print_capture_end());
	put_samples(OF_HOP, hop);
}

int prometheus_print(void)
{
	static const struct survey survey = { read_stats, read_port, read_entry, read_hop, false };
	struct devices devices;
	int status = session_devices(&devices);

	open_buffer(&labels.buffer);
	for (size_t i = 0; i < METRIC_COUNT; i++)
		open_buffer(&buffers[i]);
	for (size_t i = 0; i < devices.count && !status; i++)
		status = survey_run(devices.names[i], &survey);

	for (size_t i = 0; i < METRIC_COUNT; i++) {
		const struct metric *metric = &metrics[i];

		close_buffer(&buffers[i]);
		if (!status && buffers[i].size)
			printf("# HELP teplane_%s %s.\n# TYPE teplane_%s %s\n%s", metric->name,
			       metric->help, metric->name,
			       metric->reading == COUNTER ? "counter" : "gauge", buffers[i].text);
		free(buffers[i].text);
	}
	close_buffer(&labels.buffer);
	free(labels.buffer.text);
	free(devices.names);
	return status;
}
