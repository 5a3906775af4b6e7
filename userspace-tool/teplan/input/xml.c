// SPDX-License-Identifier: GPL-2.0
#include <libxml/parser.h>
#include <libxml/parserInternals.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "encoding.h"
#include "lib/report.h"
#include "reader.h"
#include "xml.h"

#define CHUNK (1 << 18)

struct xml_tag {
	/* Five for each: its name, prefix and namespace, and the start and end of its value. */
	const xmlChar **attributes;
	int count;
	char value[XML_MAX_TEXT + 1];
};

struct text {
	size_t length;
	char bytes[XML_MAX_TEXT + 1];
};

struct walk {
	struct source *source;
	const struct xml_walker *walker;
	void *data;
	xmlParserCtxtPtr parser;
	unsigned long skipped; /* lines before the first tag */
	int status, depth;
	struct text *texts; /* of the open elements, by depth */
};

const char *xml_attribute(struct xml_tag *tag, const char *name)
{
	for (size_t i = 0; i < (size_t)tag->count; i++) {
		const char **parts = (const char **)&tag->attributes[5 * i];

		if (!strcmp(parts[0], name)) {
			snprintf(tag->value, sizeof(tag->value), "%.*s", (int)(parts[4] - parts[3]),
				 parts[3]);
			return tag->value;
		}
	}
	return "";
}

static void settle(struct walk *walk, int status)
{
	walk->status = status;
	if (status)
		xmlStopParser(walk->parser);
}

/* The parser is at the end of the tag, which may be lines from its start. */
static void locate_tag(struct walk *walk)
{
	const xmlParserInput *input = walk->parser->input;
	const xmlChar *start = memrchr(input->base, '<', input->cur - input->base) ?: input->cur;

	source_locate(walk->source,
		      walk->skipped + input->line -
			      count_newlines((const char *)start, input->cur - start));
}

static void on_start(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
		     int namespace_count, const xmlChar **namespaces, int count, int defaulted,
		     const xmlChar **attributes)
{
	struct walk *walk = data;
	struct xml_tag tag;

	(void)prefix, (void)uri, (void)namespace_count, (void)namespaces, (void)defaulted;
	tag.attributes = attributes;
	tag.count = count;
	locate_tag(walk);
	settle(walk,
	       reader_check_room(walk->depth, READER_MAX_DEPTH, "levels of nesting") ?:
		       walk->walker->start(walk->data, walk->depth, (const char *)name, &tag));
	if (!walk->status)
		walk->texts[++walk->depth].length = 0;
}

static void on_text(void *data, const xmlChar *bytes, int length)
{
	struct walk *walk = data;
	struct text *text = &walk->texts[walk->depth];
	size_t room = XML_MAX_TEXT - text->length;
	size_t taken = (size_t)length < room ? (size_t)length : room;

	memcpy(text->bytes + text->length, bytes, taken);
	text->length += taken;
}

static void on_end(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
	struct walk *walk = data;
	struct text *text = &walk->texts[walk->depth];

	(void)prefix, (void)uri;
	text->bytes[text->length] = '\0';
	if (!walk->status)
		walk->walker->end(walk->data, --walk->depth, (const char *)name, text->bytes);
}

static void on_doctype(void *data, const xmlChar *name, const xmlChar *public,
		       const xmlChar *system)
{
	struct walk *walk = data;

	(void)name, (void)public, (void)system;
	locate_tag(walk);
	settle(walk, bad_usage("a DOCTYPE is not read, nor are its entities; delete it"));
}

static void on_error(void *data, xmlError *error)
{
	struct walk *walk = data;
	char message[200];

	if (walk->status || error->level != XML_ERR_FATAL)
		return;
	snprintf(message, sizeof(message), "%s", error->message ?: "");
	source_locate(walk->source, walk->skipped + error->line);
	if (error->code == XML_ERR_DOCUMENT_END && walk->depth)
		walk->status = bad_usage("the file ends inside an element; is it cut short?");
	else if (error->code == XML_ERR_NAME_REQUIRED ||
		 error->code == XML_ERR_ENTITYREF_SEMICOL_MISSING)
		walk->status =
			bad_usage("the XML is broken; in text, write & as &amp; and < as &lt;");
	else
		walk->status = bad_usage("the XML is broken: %s", tidy_spaces(message));
}

/* libxml2 compares each attribute of a tag with every other. */
static int check_attributes(struct source *source)
{
	const char *tag = NULL;
	char quote = '\0';
	int count = 0;

	for (const char *at = source->text; *at; at++) {
		if (*at == '<') {
			tag = at[1] == '!' ? NULL : at;
			quote = '\0';
			count = 0;
		} else if (quote) {
			quote = (char)(*at == quote ? '\0' : quote);
		} else if (*at == '"' || *at == '\'') {
			quote = *at;
		} else if (*at == '>') {
			tag = NULL;
		} else if (tag && *at == '=' && count++ == XML_MAX_ATTRIBUTES) {
			source_locate(source, count_newlines(source->text, tag - source->text) + 1);
			return bad_usage("more attributes in a tag than the limit of %d",
					 XML_MAX_ATTRIBUTES);
		}
	}
	return STATUS_DONE;
}

/* Given a whole document, libxml2 parses on after an error, where no callback can bound it. */
static void feed(struct walk *walk, const char *text, size_t size)
{
	for (size_t at = 0; at < size && !walk->status; at += CHUNK) {
		bool last = size - at <= CHUNK;

		xmlParseChunk(walk->parser, text + at, last ? (int)(size - at) : CHUNK, last);
	}
}

int xml_walk(struct source *source, const struct xml_walker *walker, void *data)
{
	size_t blank = strspn(source->text, " \t\n");
	struct walk walk = { source, walker, data, .skipped = count_newlines(source->text, blank) };
	xmlSAXHandler handler = {
		.initialized = XML_SAX2_MAGIC,
		.internalSubset = on_doctype,
		.startElementNs = on_start,
		.characters = on_text,
		.ignorableWhitespace = on_text,
		.endElementNs = on_end,
		.serror = (xmlStructuredErrorFunc)on_error,
	};

	if (check_attributes(source))
		return STATUS_USAGE;
	walk.texts = zeroed(READER_MAX_DEPTH + 1, sizeof(*walk.texts));
	walk.parser = must_have(xmlCreatePushParserCtxt(&handler, &walk, NULL, 0, NULL));
	xmlCtxtUseOptions(walk.parser, XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_IGNORE_ENC);
	feed(&walk, source->text + blank, source->size - blank);
	if (!walk.status && !walk.parser->wellFormed)
		walk.status = bad_usage("the XML is broken");
	xmlFreeDoc(walk.parser->myDoc);
	xmlFreeParserCtxt(walk.parser);
	free(walk.texts);
	return walk.status;
}
