// SPDX-License-Identifier: GPL-2.0
/*
 * The parts of the network that have coordinates share one frame. Each other part is laid out
 * alone, and goes on a shelf below. A link is about 1 long throughout.
 */
#include <stdlib.h>

#include "map_forces.h"
#include "map_layout.h"
#include "map_pins.h"
#include "rank.h"

#define SHELF_GAP 1.2

struct part {
	LIST(int) nodes;
	struct box box;
};

struct layout {
	const struct network *network;
	igraph_t graph;
	double complex *at;
	bool *pinned;
	/* The first holds all that hangs on a pinned node, and may be empty. */
	LIST(struct part) parts;
};

static void scale_pins(struct layout *layout)
{
	int nodes = layout->network->nodes.count, count = 0;
	double sum = 0, scale = sqrt(nodes);

	list_for_each(arc, &layout->network->arcs) {
		if (layout->pinned[arc->from] && layout->pinned[arc->to]) {
			sum += cabs(layout->at[arc->from] - layout->at[arc->to]);
			count++;
		}
	}
	if (sum > 0)
		scale = fmin(fmax(count / sum, scale), 4 * scale);
	for (int i = 0; i < nodes; i++)
		layout->at[i] *= 1.5 * scale;
}

static void make_graph(struct layout *layout)
{
	igraph_vector_int_t ends;

	igraph_vector_int_init(&ends, 0);
	list_for_each(arc, &layout->network->arcs) {
		igraph_vector_int_push_back(&ends, arc->from);
		igraph_vector_int_push_back(&ends, arc->to);
	}
	igraph_create(&layout->graph, &ends, layout->network->nodes.count, IGRAPH_UNDIRECTED);
	igraph_simplify(&layout->graph, true, true, NULL);
	igraph_vector_int_destroy(&ends);
}

static void find_parts(struct layout *layout)
{
	int nodes = layout->network->nodes.count;
	bool *anchored = zeroed(nodes, sizeof(*anchored));
	int *part_of = zeroed(nodes, sizeof(*part_of));
	igraph_vector_int_t components;

	igraph_vector_int_init(&components, 0);
	igraph_connected_components(&layout->graph, &components, NULL, NULL, IGRAPH_WEAK);
	for (int i = 0; i < nodes; i++)
		anchored[VECTOR(components)[i]] |= layout->pinned[i];
	list_add(&layout->parts)->box = BOX_EMPTY;
	for (int i = 0; i < nodes; i++) {
		igraph_integer_t component = VECTOR(components)[i];

		if (!anchored[component] && !part_of[component]) {
			part_of[component] = layout->parts.count;
			list_add(&layout->parts)->box = BOX_EMPTY;
		}
		*list_add(&layout->parts.at[part_of[component]].nodes) = i;
	}
	igraph_vector_int_destroy(&components);
	free(part_of);
	free(anchored);
}

static void lay_out_part(struct layout *layout, struct part *part)
{
	if (part->nodes.count > 1)
		forces_arrange(&layout->graph, part->nodes.at, part->nodes.count, layout->pinned,
			       layout->at);
	list_for_each(node, &part->nodes)
		box_include(&part->box, layout->at[*node]);
}

static double shelf_width(const struct layout *layout)
{
	double area = 0, widest = 0;

	list_for_each(part, &layout->parts) {
		if (!part->nodes.count)
			continue;
		area += (box_width(part->box) + SHELF_GAP) * (box_height(part->box) + SHELF_GAP);
		widest = fmax(widest, box_width(part->box));
	}
	return fmax(widest, sqrt(1.5 * area) - SHELF_GAP);
}

/* The tallest first, so that little room is lost. */
static void shelve(struct layout *layout)
{
	double *heights = zeroed(layout->parts.count, sizeof(*heights));
	double width = shelf_width(layout), x = 0, top = 0, bottom = 0;
	int *order;

	for (int i = 0; i < layout->parts.count; i++)
		heights[i] = i ? box_height(layout->parts.at[i].box) : INFINITY;
	order = rank(heights, layout->parts.count);
	for (int i = 0; i < layout->parts.count; i++) {
		const struct part *part = &layout->parts.at[order[i]];

		if (!part->nodes.count)
			continue;
		if (x + box_width(part->box) > width) {
			x = 0;
			top = bottom + SHELF_GAP;
		}
		list_for_each(node, &part->nodes)
			layout->at[*node] += x - part->box.left + (top - part->box.top) * I;
		x += box_width(part->box) + SHELF_GAP;
		bottom = fmax(bottom, top + box_height(part->box));
	}
	free(order);
}

double complex *layout_nodes(const struct network *network)
{
	/* Only a want of memory can fail here. */
	igraph_error_handler_t *handler = igraph_set_error_handler(igraph_error_handler_abort);
	struct layout layout = {
		.network = network,
		.at = zeroed(network->nodes.count, sizeof(*layout.at)),
		.pinned = zeroed(network->nodes.count, sizeof(*layout.pinned)),
	};

	igraph_rng_seed(igraph_rng_default(), 1);
	pins_place(network, layout.pinned, layout.at);
	scale_pins(&layout);
	make_graph(&layout);
	find_parts(&layout);
	list_for_each(part, &layout.parts)
		lay_out_part(&layout, part);
	shelve(&layout);

	list_for_each(part, &layout.parts)
		free(part->nodes.at);
	free(layout.parts.at);
	free(layout.pinned);
	igraph_destroy(&layout.graph);
	igraph_set_error_handler(handler);
	return layout.at;
}
