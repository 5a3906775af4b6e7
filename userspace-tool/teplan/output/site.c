// SPDX-License-Identifier: GPL-2.0
#include <iconv.h>
#include <locale.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/report.h"
#include "site.h"

#define ALPHANUMERIC "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
#define MAX_STEM 32

/* Drops accents where the C library can. What it cannot convert is cut off. */
static void to_ascii(char *name, char *ascii, size_t size)
{
	locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), usual = uselocale(unicode);
	iconv_t converter = iconv_open("ASCII//TRANSLIT", "UTF-8");
	size_t length = strlen(name);

	snprintf(ascii, size--, "%s", name);
	if ((long)converter != -1) {
		iconv(converter, &name, &length, &ascii, &size);
		*ascii = '\0';
		iconv_close(converter);
	}
	uselocale(usual);
	if (unicode)
		freelocale(unicode);
}

static void make_stem(char *name, char stem[MAX_STEM + 1])
{
	char ascii[NETWORK_MAX_NAME + 1];
	int length = 0;

	to_ascii(name, ascii, sizeof(ascii));
	for (const char *c = ascii; *c && length < MAX_STEM; c++) {
		if (strchr(ALPHANUMERIC, *c))
			stem[length++] = *c;
		else if (length && strchr(ALPHANUMERIC, stem[length - 1]))
			stem[length++] = *c == '-' ? '-' : '_';
	}
	length -= length && !strchr(ALPHANUMERIC, stem[length - 1]);
	stem[length] = '\0';
	if (!length)
		snprintf(stem, MAX_STEM, "router");
}

static int compare_keys(const void *a, const void *b)
{
	return strcasecmp(a, b);
}

static bool claim(void **taken, const char *key)
{
	return *(const char **)must_have(tsearch(key, taken, compare_keys)) == key;
}

static void keep_key(void *key)
{
	(void)key;
}

/* Some file systems ignore case. A name that needs no change is the first to get its key. */
static void make_keys(struct site *site)
{
	const struct network *network = site->network;
	void *taken = NULL;

	for (int i = 0; i < network->nodes.count; i++) {
		char *key = site->routers[i].key;

		make_stem(network->nodes.at[i].name, key);
		if (strcmp(key, network->nodes.at[i].name) != 0 || !claim(&taken, key))
			*key = '\0';
	}
	for (int i = 0; i < network->nodes.count; i++) {
		char *key = site->routers[i].key, *end;

		if (*key)
			continue;
		make_stem(network->nodes.at[i].name, key);
		end = key + strlen(key);
		for (int number = 2; !claim(&taken, key); number++)
			snprintf(end, SITE_MAX_KEY - MAX_STEM + 1, "-%hu", (unsigned short)number);
	}
	tdestroy(taken, keep_key);
}

static int add_port(struct site *site, int node, int neighbour, int arc)
{
	int port = site->routers[node].ports.count;

	*list_add(&site->routers[node].ports) = (struct port){ neighbour, arc };
	if (arc >= 0)
		site->port_of[arc] = port;
	return port;
}

void site_init(struct site *site, const struct network *network)
{
	*site = (struct site){
		.network = network,
		.routers = zeroed(network->nodes.count, sizeof(*site->routers)),
		.port_of = zeroed(network->arcs.count, sizeof(*site->port_of)),
	};
	make_keys(site);
	for (int i = 0; i < network->nodes.count; i++)
		add_port(site, i, -1, -1);
	for (int i = 0; i < network->arcs.count; i++) {
		const struct arc *arc = &network->arcs.at[i];

		if (arc->back < 0 || arc->back > i)
			*list_add(&site->cables) = (struct cable){
				{ arc->from, arc->to },
				{ add_port(site, arc->from, arc->to, i),
				  add_port(site, arc->to, arc->from, arc->back) },
			};
	}
}

void site_free(struct site *site)
{
	for (int i = 0; i < site->network->nodes.count; i++)
		free(site->routers[i].ports.at);
	free(site->routers);
	free(site->cables.at);
	free(site->port_of);
}
