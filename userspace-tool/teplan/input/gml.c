// SPDX-License-Identifier: GPL-2.0
/* The filter for GML. A file is keys and values, and a value may be a list of more in brackets. */
#include <ctype.h>
#include <libxml/HTMLparser.h>
#include <libxml/parserInternals.h>
#include <stdlib.h>
#include <string.h>

#include "graph.h"
#include "lib/report.h"

#define ID_SIZE 24

enum scope { IN_FILE, IN_GRAPH, IN_NODE, IN_EDGE, IN_DRAWING, IN_OTHER };

enum id_kind { ID_OWN, ID_SOURCE, ID_TARGET, ID_KINDS };

static const char *const id_keys[ID_KINDS] = { "id", "source", "target" };

struct token {
	const char *text;
	size_t length; /* 0 at the end of the file */
};

struct level {
	enum scope scope;
	unsigned long line;
	unsigned int seen; /* its attributes */
	bool has[ID_KINDS];
	int arrows;
	bool drawn;
};

/* An edge may come before its nodes. */
struct reference {
	char id[ID_SIZE];
	unsigned long line;
};

struct gml {
	struct source *source;
	const char *at;
	struct copy copy;
	struct level levels[READER_MAX_DEPTH + 1], *level;
	struct names ids;
	LIST(struct reference) references;
	int graphs, nodes, edges;
	bool directed, by_yed;
};

static struct token token_at(const char *at)
{
	at = skip_comments(at);
	if (*at == '"')
		return (struct token){ at, strchrnul(at + 1, '"') - at + 1 };
	return (struct token){ at, *at ? strcspn(at, " \t\n[]\"") ?: 1 : 0 };
}

static bool is_unclosed(struct token token)
{
	return *token.text == '"' && !token.text[token.length - 1];
}

static bool is(struct token token, const char *word)
{
	return token.length == strlen(word) && !strncasecmp(token.text, word, token.length);
}

static bool is_key(struct token token)
{
	return isalpha((unsigned char)*token.text) || *token.text == '_';
}

/* Leaves gml->at on the token, so that the lines inside a string count only after it. */
static struct token next_token(struct gml *gml, struct token last)
{
	struct token token = token_at(last.text + last.length);

	source_locate(gml->source,
		      gml->source->line + count_newlines(gml->at, token.text - gml->at));
	gml->at = token.text;
	return token;
}

/* Of "&#233;", "&#xe9;" or "&eacute;". Returns its length, or 0 if @text starts with none. */
static int scan_entity(const char *text, int *code)
{
	const htmlEntityDesc *entity;
	int length = 0;
	char name[12];
	bool hex;
	long number;
	char *end;

	if (*text != '&' || sscanf(text, "&%11[#0-9A-Za-z];%n", name, &length) != 1 || !length)
		return 0;
	if (*name != '#') {
		entity = htmlEntityLookup((const xmlChar *)name);
		*code = entity ? (int)entity->value : 0;
		return entity ? length : 0;
	}
	hex = name[1] == 'x' || name[1] == 'X';
	number = strtol(name + 1 + hex, &end, hex ? 16 : 10);
	*code = (int)number;
	return !*end && IS_CHAR(number) ? length : 0;
}

/* No entity is shorter than its character. */
static void decode_entities(char *text)
{
	char *out = text;

	for (const char *in = text; *in;) {
		int code, length = scan_entity(in, &code);

		if (length)
			out += xmlCopyCharMultiByte((xmlChar *)out, code);
		else
			*out++ = *in;
		in += length ?: 1;
	}
	*out = '\0';
}

static void put(struct gml *gml, struct level *level, enum attribute attribute, struct token value)
{
	size_t quote = *value.text == '"', length = value.length - 2 * quote;
	char text[4 * GRAPH_MAX_VALUE];

	if (attribute == ATTR_NONE || level->seen & 1U << attribute)
		return;
	level->seen |= 1U << attribute;
	snprintf(text, sizeof(text), "%.*s", (int)length, value.text + quote);
	decode_entities(text);
	fprintf(gml->copy.file, " %s \"", attribute_key(attribute));
	copy_value(&gml->copy, text);
	fputc('"', gml->copy.file);
}

static int put_id(struct gml *gml, enum id_kind kind, struct token value)
{
	const char *key = id_keys[kind];
	struct reference reference = { .line = gml->level->line };
	bool quoted = *value.text == '"';
	char *end;
	long id = strtol(value.text + quoted, &end, 10);

	if (end + quoted != value.text + value.length || !isdigit((unsigned char)end[-1]) ||
	    id < INT_MIN || id > INT_MAX)
		return bad_usage(
			"%s %.*s is not a whole number of 32 bits; a node's name goes in its label",
			key, value.length < 80 ? (int)value.length : 80, value.text);
	if (gml->level->has[kind])
		return bad_usage("a second %s; keep one", key);
	gml->level->has[kind] = true;
	snprintf(reference.id, sizeof(reference.id), "%ld", id);
	fprintf(gml->copy.file, " %s %s", key, reference.id);
	if (gml->level->scope == IN_EDGE) {
		*list_add(&gml->references) = reference;
		return STATUS_DONE;
	}
	put(gml, gml->level, ATTR_ID, value);
	return graph_claim_id(&gml->ids, reference.id, gml->level->line);
}

static void take_drawing(struct gml *gml, struct token key, struct token value)
{
	struct level *owner = gml->level - 1;

	if (is(key, "text"))
		put(gml, owner, ATTR_DRAWN_LABEL, value);
	else if (is(key, "sourceArrow") || is(key, "targetArrow"))
		owner->arrows += !is(value, "\"none\"");
	else if (is(key, "arrow"))
		owner->arrows = is(value, "\"last\"") || is(value, "\"first\"");
	else if (gml->level->drawn && (is(key, "x") || is(key, "y")))
		put(gml, owner, is(key, "x") ? ATTR_DRAWN_X : ATTR_DRAWN_Y, value);
}

static int take_value(struct gml *gml, struct token key, struct token value)
{
	enum scope scope = gml->level->scope;

	if (scope == IN_NODE && is(key, "id"))
		return put_id(gml, ID_OWN, value);
	if (scope == IN_EDGE && (is(key, "source") || is(key, "target")))
		return put_id(gml, is(key, "source") ? ID_SOURCE : ID_TARGET, value);
	if (scope == IN_FILE)
		gml->by_yed |= is(key, "Creator") && is(value, "\"yFiles\"");
	else if (scope == IN_GRAPH && is(key, "directed"))
		gml->directed = is(value, "1") || is(value, "\"1\"") || is(value, "true");
	else if (scope == IN_DRAWING)
		take_drawing(gml, key, value);
	else if (scope != IN_OTHER)
		put(gml, gml->level, attribute_named(key.text, key.length), value);
	return STATUS_DONE;
}

static enum scope scope_within(enum scope outer, struct token key)
{
	if (outer == IN_FILE && is(key, "graph"))
		return IN_GRAPH;
	if (outer == IN_GRAPH && (is(key, "node") || is(key, "edge")))
		return is(key, "node") ? IN_NODE : IN_EDGE;
	if ((outer == IN_NODE || outer == IN_EDGE) &&
	    (is(key, "graphics") || is(key, "LabelGraphics")))
		return IN_DRAWING;
	return IN_OTHER;
}

static int open_list(struct gml *gml, struct token key, unsigned long line)
{
	enum scope scope = scope_within(gml->level->scope, key);

	if (reader_check_room((int)(gml->level - gml->levels), READER_MAX_DEPTH,
			      "levels of nesting"))
		return STATUS_USAGE;
	gml->level->drawn |= scope == IN_DRAWING && gml->level->scope == IN_EDGE;
	*++gml->level = (struct level){ .scope = scope,
					.line = line,
					.drawn = is(key, "graphics") && scope == IN_DRAWING };
	if (scope == IN_GRAPH) {
		fputs("graph [ directed 1", gml->copy.file);
		return gml->graphs++ ? bad_usage("a second graph; keep one in a file") :
				       STATUS_DONE;
	}
	if (scope != IN_NODE && scope != IN_EDGE)
		return STATUS_DONE;
	fprintf(gml->copy.file, " %s [ %s \"%lu\"", scope == IN_NODE ? "node" : "edge",
		attribute_key(ATTR_LINE), line);
	return scope == IN_NODE ? reader_check_room(gml->nodes++, NETWORK_MAX_NODES, "nodes") :
				  reader_check_room(gml->edges++, NETWORK_MAX_LINKS, "links");
}

static int close_list(struct gml *gml)
{
	const struct level *level = gml->level;

	if (level->scope == IN_FILE)
		return bad_usage("this \"]\" closes nothing");
	if ((level->scope == IN_NODE && !level->has[ID_OWN]) ||
	    (level->scope == IN_EDGE && !(level->has[ID_SOURCE] && level->has[ID_TARGET]))) {
		source_locate(gml->source, level->line);
		return bad_usage(level->scope == IN_NODE ? "the node needs an id" :
							   "the edge needs a source and a target");
	}
	/* yEd calls every graph directed, and only the arrows tell. */
	if (level->scope == IN_EDGE && gml->by_yed && level->drawn)
		fprintf(gml->copy.file, " %s \"%d\"", attribute_key(ATTR_ONE_WAY),
			level->arrows == 1);
	if (level->scope < IN_DRAWING)
		fputs(" ]\n", gml->copy.file);
	gml->level--;
	return STATUS_DONE;
}

/* Starts with *@token on a key, and leaves it on the value. */
static int take_pair(struct gml *gml, struct token *token)
{
	unsigned long line = gml->source->line;
	struct token key = *token;
	int shown = key.length < 40 ? (int)key.length : 40;

	if (!is_key(key))
		return bad_usage("expected a key, and found \"%.*s\"; check the quotes before it",
				 shown, key.text);
	*token = next_token(gml, key);
	if (is_unclosed(*token))
		return bad_usage("a quote is never closed");
	if (!token->length || is(*token, "]"))
		return bad_usage("\"%.*s\" has no value; check the quotes before it", shown,
				 key.text);
	return is(*token, "[") ? open_list(gml, key, line) : take_value(gml, key, *token);
}

static int filter(struct gml *gml)
{
	struct token token = { gml->at, 0 };

	source_locate(gml->source, 1);
	while ((token = next_token(gml, token)).length)
		if (is(token, "]") ? close_list(gml) : take_pair(gml, &token))
			return STATUS_USAGE;
	if (gml->level == gml->levels)
		return STATUS_DONE;
	source_locate(gml->source, gml->level->line);
	return bad_usage("this \"[\" is never closed; is the file cut short?");
}

static int check_references(struct gml *gml)
{
	list_for_each(reference, &gml->references) {
		source_locate(gml->source, reference->line);
		if (!names_find(&gml->ids, reference->id))
			return bad_usage("unknown node %s; no node has that id", reference->id);
	}
	return STATUS_DONE;
}

static int read_gml(struct reader *reader)
{
	struct gml gml = { .source = &reader->source, .at = reader->source.text };
	int status;

	gml.level = gml.levels;
	copy_open(&gml.copy);
	status = filter(&gml)			?:
			 check_references(&gml) ?:
			 graph_read(reader, &gml.copy, SYNTAX_GML, gml.directed);
	copy_close(&gml.copy);
	names_free(&gml.ids);
	free(gml.references.at);
	return status;
}

/* Only simple values, such as the Creator, come before the graph. */
static bool is_gml(const char *text)
{
	for (struct token key = token_at(text); is_key(key);) {
		struct token value = token_at(key.text + key.length);

		if (is(value, "[") || is_unclosed(value))
			return is(key, "graph");
		key = token_at(value.text + value.length);
	}
	return false;
}

const struct format gml_format = { .recognise = is_gml, .read_topology = read_gml };
