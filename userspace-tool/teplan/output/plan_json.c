// SPDX-License-Identifier: GPL-2.0
#include "plan_json.h"
#include "json.h"

#define FORMAT 1

static void put_links(struct json_object *object, const struct network *network, struct path path)
{
	struct json_object *links =
		json_put(object, "links", json_object_new_array_ext(path.hops ?: 1));

	for (int i = 0; i < path.hops; i++)
		json_append(links, json_object_new_int(network->arcs.at[path.arcs[i]].link));
}

static struct json_object *add_arc(struct json_object *array, const struct arc *arc)
{
	struct json_object *object = json_append(array, json_object_new_object());

	json_put_number(object, "link", arc->link);
	json_put_number(object, "from", arc->from);
	json_put_number(object, "to", arc->to);
	return object;
}

static void put_outcome(struct json_object *object, const struct outcome *outcome)
{
	json_put_string(object, "method", outcome->method);
	json_put_number(object, "max_utilisation", outcome->max_utilisation);
	json_put_number(object, "mean_utilisation", outcome->mean_utilisation);
	json_put_number(object, "overloaded", outcome->overloaded);
	json_put_number(object, "paths", outcome->lsps);
	json_put_number(object, "max_paths_on_a_link", outcome->most_paths);
	json_put_number(object, "mean_hops", outcome->mean_hops);
}

static void put_score(struct json_object *object, const struct score *score)
{
	json_put_number(object, "objective", score->best);
	json_put_number(object, "lower_bound", score_gap(score) > 0 ? score->bound : score->best);
	json_put_number(object, "gap", score_gap(score));
	json_put(object, "stopped", json_object_new_boolean(score->stopped));
}

static void put_lsps(struct json_object *root, const struct design *design)
{
	struct json_object *lsps = json_put(root, "lsps", json_object_new_array());

	list_for_each(lsp, &design->plan.lsps) {
		struct json_object *object = json_append(lsps, json_object_new_object());

		json_put_number(object, "demand", lsp->demand);
		json_put_number(object, "bandwidth", lsp->bandwidth);
		put_links(object, design->network, lsp->path);
	}
}

static void put_left_over(struct json_object *root, const struct design *design)
{
	struct json_object *array = json_put(root, "left_over", json_object_new_array());

	for (int i = 0; i < design->network->demands.count; i++) {
		if (design->left_over[i] > 0) {
			struct json_object *object = json_append(array, json_object_new_object());

			json_put_number(object, "demand", i);
			json_put_number(object, "bandwidth", design->left_over[i]);
		}
	}
}

static void put_loads(struct json_object *root, const struct design *design)
{
	struct json_object *loads = json_put(root, "loads", json_object_new_array());

	for (int i = 0; i < design->network->arcs.count; i++) {
		const struct arc *arc = &design->network->arcs.at[i];
		struct json_object *object = add_arc(loads, arc);

		json_put_number(object, "bandwidth", design->chosen->load[i]);
		json_put_number(object, "utilisation", design->chosen->load[i] / arc->rate);
		json_put_number(object, "paths", design->chosen->paths[i]);
	}
}

static void put_stack(struct json_object *root, const struct design *design)
{
	struct json_object *stack = json_put(root, "stack", json_object_new_object());

	json_put_string(stack, "goal", design->options->stack == STACK_COST ? "cost" : "labels");
	put_score(stack, &design->chains.score);
	json_put_number(stack, "tunnels", design->chains.all.count - design->chains.paths);
	json_put_number(stack, "depth", design->tables.depth);
}

static void put_backups(struct json_object *root, const struct design *design)
{
	struct json_object *backups = json_put(root, "backups", json_object_new_array());
	struct json_object *unprotected = json_put(root, "unprotected", json_object_new_array());

	json_put_number(root, "backup_labels", design->tables.detour_labels);
	for (int i = 0, named = -1; i < design->network->arcs.count; i++) {
		const struct arc *arc = &design->network->arcs.at[i];

		if (design->detours[i].hops) {
			put_links(add_arc(backups, arc), design->network, design->detours[i]);
		} else if (arc->link != named) {
			json_append(unprotected, json_object_new_int(arc->link));
			named = arc->link;
		}
	}
}

void plan_json_write(FILE *file, const struct design *design)
{
	struct json_object *root = must_have(json_object_new_object()), *baselines;

	json_put_string(root, "written_by", "teplan");
	json_put_number(root, "format", FORMAT);
	put_outcome(root, design->chosen);
	if (design->options->method->objective)
		put_score(root, &design->plan.score);
	else
		json_put(root, "stopped", json_object_new_boolean(design->plan.score.stopped));
	json_put_number(root, "overhead", design->options->overhead);
	json_put_number(root, "labels", design->tables.labels);
	if (design->options->stack)
		put_stack(root, design);
	baselines = json_put(root, "baselines", json_object_new_array());
	for (int i = 0; i < 2; i++)
		put_outcome(json_append(baselines, json_object_new_object()), &design->outcomes[i]);
	put_lsps(root, design);
	put_left_over(root, design);
	put_loads(root, design);
	if (design->detours)
		put_backups(root, design);
	json_put(root, "network", network_json(design->network));
	json_write(file, root, JSON_C_TO_STRING_PLAIN);
}
