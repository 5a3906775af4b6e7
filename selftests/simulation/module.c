// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>

#include "module.h"
#include "stubs/check.h"

void model_init(struct teplane *te)
{
	*te = (struct teplane){ .labels = TABLE(struct model_entry, key),
				.routes = TABLE(struct model_entry, key) };
}

void model_clear(struct teplane *te)
{
	table_clear(&te->labels);
	table_clear(&te->routes);
}

void model_free(struct teplane *te)
{
	model_clear(te);
	free(te->ports.at);
	free(te->events.at);
}

static bool uses_port(const struct table *table, uint32_t port)
{
	const struct model_entry *entry;

	table_for_each(entry, table)
		for (int i = 0; i < entry->count; i++)
			if (entry->hops[i].port == port)
				return true;
	return false;
}

void model_note_carrier(struct teplane *te, uint32_t port)
{
	if (uses_port(&te->labels, port) || uses_port(&te->routes, port))
		list_add(&te->events)->cmd = TEPLANE_CMD_HOP_NTF;
}

const struct teplane_error *teplane_error(const struct teplane *te)
{
	static const struct teplane_error error = { .message = "the model refuses it" };

	(void)te;
	return &error;
}

int teplane_device_list(struct teplane *te, uint32_t device, teplane_device_reader *reader,
			void *context)
{
	(void)te, (void)device;
	return reader(&(struct teplane_device){ .ifindex = MODEL_DEVICE }, context);
}

int teplane_port_list(struct teplane *te, uint32_t device, teplane_port_reader *reader,
		      void *context)
{
	(void)device;
	list_for_each(port, &te->ports)
		reader(port, context);
	return 0;
}

static struct model_hop hop_of(const struct teplane_nexthop *hop)
{
	struct model_hop kept = { hop->ops->kind, hop->ops->label, hop->port, hop->weight,
				  .backup = hop->backup };
	bool ends = kept.op == TEPLANE_OP_POP || kept.op == TEPLANE_OP_DECAP;

	CHECK(hop->op_count == 1);
	CHECK(ends ? !kept.port : kept.port && kept.label && kept.label <= TEPLANE_MAX_LABEL);
	memcpy(&kept.via, hop->via.bytes, sizeof(kept.via));
	return kept;
}

/* With no @target, this deletes the entry. */
static int change(const struct teplane *te, struct table *table, const struct model_entry *wanted,
		  const struct teplane_target *target)
{
	struct model_entry *entry = table_find(table, &wanted->key);

	if (te->is_detached)
		return 0;
	if (entry)
		table_remove(table, entry);
	free(entry);
	if (!target)
		return 0;
	CHECK(target->hops.count <= MODEL_MAX_HOPS);
	entry = zeroed(1, sizeof(*entry));
	entry->key = wanted->key;
	for (uint32_t i = 0; i < target->hops.count; i++)
		entry->hops[entry->count++] = hop_of(&target->hops.at[i]);
	table_add(table, entry);
	return 0;
}

int teplane_label_add(struct teplane *te, const struct teplane_label *label, unsigned int flags)
{
	struct model_entry wanted = { .key.label = label->label };

	if (table_find(&te->labels, &wanted.key))
		return -EEXIST;
	return teplane_label_replace(te, label, flags);
}

int teplane_label_replace(struct teplane *te, const struct teplane_label *label, unsigned int flags)
{
	CHECK(flags == TEPLANE_OWN_ONLY && label->label && label->target.hops.count == 1);
	return change(te, &te->labels, &(struct model_entry){ .key.label = label->label },
		      &label->target);
}

int teplane_label_del(struct teplane *te, const struct teplane_label *label, unsigned int flags)
{
	CHECK(flags == TEPLANE_OWN_ONLY);
	return change(te, &te->labels, &(struct model_entry){ .key.label = label->label }, NULL);
}

static int change_route(struct teplane *te, const struct teplane_route *route, unsigned int flags,
			const struct teplane_target *target)
{
	struct model_entry wanted = { 0 };

	CHECK(flags == TEPLANE_OWN_ONLY && plane_get_fec(&route->match, &wanted.key.fec));
	return change(te, &te->routes, &wanted, target);
}

int teplane_route_replace(struct teplane *te, const struct teplane_route *route, unsigned int flags)
{
	return change_route(te, route, flags, &route->target);
}

int teplane_route_del(struct teplane *te, const struct teplane_route *route, unsigned int flags)
{
	return change_route(te, route, flags, NULL);
}

int teplane_load_report(struct teplane *te, uint32_t device, const struct teplane_nexthop *hop,
			uint32_t load, uint32_t lifetime)
{
	(void)te, (void)device, (void)hop, (void)lifetime;
	CHECK(load <= TEPLANE_MAX_LOAD);
	return 0;
}

int teplane_label_list(struct teplane *te, uint32_t device, const struct teplane_filter *filter,
		       teplane_label_reader *reader, void *context)
{
	const struct model_entry *entry;

	(void)device, (void)filter;
	table_for_each(entry, &te->labels) {
		struct teplane_operation op = { .kind = entry->hops->op,
						.label = entry->hops->label };
		struct teplane_nexthop hop = { .ops = &op,
					       .op_count = 1,
					       .port = entry->hops->port };

		reader(&(struct teplane_label){ .label = entry->key.label,
						.target.hops = { .at = &hop, .count = 1 } },
		       context);
	}
	return 0;
}

/* Of a route's next hops, only their number is listed. */
int teplane_route_list(struct teplane *te, uint32_t device, const struct teplane_filter *filter,
		       teplane_route_reader *reader, void *context)
{
	const struct model_entry *entry;

	(void)device, (void)filter;
	table_for_each(entry, &te->routes) {
		const struct fec *fec = &entry->key.fec;
		struct teplane_route route = {
			.match = { .dst = { .size = fec->size, .len = fec->dst_len },
				   .src.len = fec->src_len,
				   .has_dscp = fec->dscp != ANY_DSCP,
				   .dscp = fec->dscp },
			.target.hops.count = entry->count,
		};

		memcpy(route.match.dst.bytes, fec->dst, sizeof(fec->dst));
		memcpy(route.match.src.bytes, fec->src, sizeof(fec->src));
		reader(&route, context);
	}
	return 0;
}

int teplane_events_open(struct teplane *te, const struct teplane_event_options *options)
{
	(void)options;
	te->events.count = 0;
	return 0;
}

int teplane_events_read(struct teplane *te, teplane_event_reader *reader, void *context)
{
	struct model_event next;

	if (!te->events.count)
		return -EAGAIN;
	next = te->events.at[--te->events.count];
	return reader(&(struct teplane_event){ next.cmd, MODEL_DEVICE, .of.packet = &next.packet },
		      context);
}
