// SPDX-License-Identifier: GPL-2.0
#include "object.h"
#include "tectl/cli/session.h"
#include "tectl/grammar/hops.h"
#include "tectl/grammar/owner.h"
#include "tectl/grammar/show.h"
#include "tectl/grammar/target.h"

static int take_label(struct words *words, struct request *request, uint32_t *label)
{
	if (words_left(words))
		request_about(request, "label", *words->next);
	return words_number(words, "label", 1, TEPLANE_MAX_LABEL, label);
}

static int parse_label(struct words *words, struct request *request)
{
	return take_label(words, request, &request->label.label);
}

static int parse_entry(struct words *words, struct request *request)
{
	struct teplane_label *label = &request->label;
	int status = parse_label(words, request);
	bool has_owner = false;

	status = status ?: owner_parse(words, &label->owner, &has_owner);
	status = status ?: target_parse(words, request, &label->target, false);
	status = status ?: owner_parse(words, &label->owner, &has_owner);
	status = status ?: words_end(words);
	return status ?: target_require(&label->target, false);
}

static int parse_show(struct words *words, struct request *request)
{
	int status = owner_filter_parse(words, request);

	if (!status && words_at_number(words))
		status = take_label(words, request, &request->listing.filter.id);
	return status ?: owner_filter_parse(words, request);
}

static int label_add(struct teplane *te, struct request *request)
{
	return teplane_label_add(te, &request->label, 0);
}

static int label_replace(struct teplane *te, struct request *request)
{
	return teplane_label_replace(te, &request->label, 0);
}

static int label_del(struct teplane *te, struct request *request)
{
	return teplane_label_del(te, &request->label, 0);
}

static int label_flush(struct teplane *te, struct request *request)
{
	return teplane_label_flush(te, request->ifindex, request->listing.filter.owner);
}

static void print_key(const struct any_entry *entry)
{
	print_number(PRINT_BARE, "label", entry->label->label);
}

static void print_value(const struct any_entry *entry)
{
	target_print(&entry->label->target);
	owner_print(entry->label->owner);
}

static void print_state(const struct any_entry *entry)
{
	if (session.statistics) {
		print_detail_line();
		print_traffic(&entry->label->rx);
	}
	hops_print_details(&entry->label->target.hops);
}

static const struct verb verbs[] = {
	{ "add", parse_entry, .send = label_add, .effect = EFFECT_ADD },
	{ "replace", parse_entry, .send = label_replace, .effect = EFFECT_REPLACE },
	{ "del", parse_label, .send = label_del },
	{ "flush", owner_filter_parse, .send = label_flush },
	{ "show", parse_show, .send = object_show },
	{ 0 },
};

const struct object label_object = {
	.name = "label",
	.usage = "label  add|replace LABEL TARGET [proto OWNER] | del LABEL | flush [proto OWNER]\n"
		 "       | show [LABEL] [proto OWNER]\n",
	.has_hops = true,
	.verbs = verbs,
	.kind = KIND_LABEL,
	.print_key = print_key,
	.print_value = print_value,
	.print_state = print_state,
};
