/* SPDX-License-Identifier: GPL-2.0 */
/* Walks an XML file, with no document type, and so with no entities and nothing to fetch. */
#ifndef TE_XML_H
#define TE_XML_H

#include "source.h"

#define XML_MAX_ATTRIBUTES 256
#define XML_MAX_TEXT 4096

struct xml_tag;

/* Names have no prefix, and the root's depth is 0. */
struct xml_walker {
	/* Returns an enum status. */
	int (*start)(void *data, int depth, const char *name, struct xml_tag *tag);
	/* @text is the element's own, without its children's, cut to XML_MAX_TEXT. */
	void (*end)(void *data, int depth, const char *name, const char *text);
};

/* Points reports at each tag as it comes. Returns an enum status. */
int xml_walk(struct source *source, const struct xml_walker *walker, void *data);
/* Empty if the tag lacks it. It is good until the next call. */
const char *xml_attribute(struct xml_tag *tag, const char *name);

#endif
