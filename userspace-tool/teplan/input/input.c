// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "input.h"
#include "lib/report.h"
#include "lib/text.h"
#include "reader.h"

static const struct format *format_of(const char *text)
{
	static const struct format *const formats[] = {
		&graphml_format,	  &gml_format, &sndlib_format, &repetita_graph_format,
		&repetita_demands_format,
	};

	for (size_t i = 0; i < sizeof(formats) / sizeof(formats[0]); i++)
		if (formats[i]->recognise(text))
			return formats[i];
	return &csv_format;
}

static char *name_from_path(const char *path)
{
	char *name = must_have(strndup(basename(path), NETWORK_MAX_NAME));
	char *extension = strrchr(name, '.');

	if (extension && extension > name)
		*extension = '\0';
	for (char *at = name; *at; at += text_character(at))
		if (!text_character(at))
			*at = '?';
	return name;
}

static int read_topology(struct reader *reader)
{
	const struct format *format = format_of(reader->source.text);
	int status =
		format->read_topology ? format->read_topology(reader) : refuse_swapped("demands");

	source_locate(&reader->source, 0);
	if (!status && !reader->network->nodes.count)
		return bad_usage("the file has no nodes or links");
	return status;
}

int input_topology(const char *path, struct network *network)
{
	struct reader reader;
	int status;

	network->topology_file = path;
	status = reader_open(&reader, path, network) ?: read_topology(&reader);
	reader_close(&reader);
	if (!network->name)
		network->name = name_from_path(path);
	if (network->demands.count)
		network->demand_file = path;
	return status;
}

static int read_demands(struct reader *reader)
{
	const struct format *format = format_of(reader->source.text);

	if (!*skip_comments(reader->source.text))
		return bad_usage("the file has no demands");
	return format->read_demands ? format->read_demands(reader) : refuse_swapped("links");
}

int input_demands(const char *path, struct network *network)
{
	struct reader reader;
	int status;

	network->demands.count = 0;
	network->demand_file = path;
	status = reader_open(&reader, path, network) ?: read_demands(&reader);
	reader_close(&reader);
	return status;
}
