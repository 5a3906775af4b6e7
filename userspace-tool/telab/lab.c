// SPDX-License-Identifier: GPL-2.0
#include <json.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lab.h"
#include "lib/report.h"
#include "lib/text.h"

void lab_free(struct lab *lab)
{
	list_for_each(router, &lab->routers)
		free(router->ends.at);
	free(lab->routers.at);
	free(lab->ends.at);
	free(lab->demands.at);
	json_object_put(lab->source);
}

double lab_demand(const struct lab *lab)
{
	double sum = 0;

	list_for_each(demand, &lab->demands)
		sum += demand->bandwidth;
	return sum;
}

/* Keeps the first two that match. A key wins over any name. */
static void match(const struct lab *lab, const char *word, const struct router *found[2])
{
	list_for_each(router, &lab->routers) {
		if (!strcasecmp(word, router->key)) {
			found[0] = router;
			found[1] = NULL;
			return;
		}
		if (!found[1] && !strcasecmp(word, router->name))
			found[found[0] != NULL] = router;
	}
}

static void suggest(const struct lab *lab, const char *word, const char *suffix)
{
	const char **words = zeroed(2 * (size_t)lab->routers.count, sizeof(*words)), *nearest;
	size_t count = 0;

	list_for_each(router, &lab->routers) {
		words[count++] = router->key;
		words[count++] = router->name;
	}
	nearest = text_nearest(word, words, count);
	if (nearest)
		report("the lab has no node \"%s%s\"; did you mean \"%s%s\"?", word, suffix,
		       nearest, suffix);
	else
		report("the lab has no node \"%s%s\"; see \"telab show\"", word, suffix);
	free(words);
}

static bool cut_host_suffix(char *word)
{
	char *dot = strrchr(word, '.');

	if (!dot || strcmp(dot, LAB_HOST_SUFFIX) != 0)
		return false;
	*dot = '\0';
	return true;
}

const struct router *lab_find(const struct lab *lab, const char *word, bool *is_host)
{
	const struct router *found[2] = { NULL, NULL };
	char *stem = must_have(strdup(word));
	bool host;

	match(lab, stem, found);
	host = !found[0] && is_host && cut_host_suffix(stem);
	if (host)
		match(lab, stem, found);
	if (is_host)
		*is_host = host;

	if (found[1])
		report("several routers are named \"%s\"; give a key, such as %s or %s", stem,
		       found[0]->key, found[1]->key);
	else if (!found[0])
		suggest(lab, stem, host ? LAB_HOST_SUFFIX : "");
	free(stem);
	return found[1] ? NULL : found[0];
}
