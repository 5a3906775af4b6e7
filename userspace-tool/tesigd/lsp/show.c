// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "head.h"
#include "lib/print.h"
#include "tesigd/base/names.h"
#include "tesigd/show.h"

static void show_prefix(const char *key, const uint8_t *bytes, size_t size, uint32_t len)
{
	struct teplane_address prefix = { .size = size, .len = len };

	memcpy(prefix.bytes, bytes, size);
	print_string(PRINT_KEYED, key, format_prefix(&prefix, VALUE_TEXT));
}

static const char *state_of_leg(const struct leg *leg, bool is_first)
{
	if (leg->doubt >= 0)
		return "doubted";
	if (!leg->label)
		return "signalling";
	if (!leg->in_use)
		return leg->rank == UNWANTED ? "retiring" : "ready";
	return leg->lsp->is_pair && !leg->lsp->config->lcm && !is_first ? "standby" : "active";
}

static void show_leg(const struct leg *leg, bool is_first)
{
	print_detail_line();
	print_element_begin("paths");
	print_word("path");
	print_array("path");
	for (int i = 0; i < leg->share.route.count; i++)
		print_item("path", address_name(&leg->share.route.hops[i].to));
	print_name(PRINT_KEYED, "dev", rsvp_first_link(leg->state)->config.name);
	if (leg->label)
		print_number(PRINT_KEYED, "label", leg->label);
	show_rate("bandwidth", leg->share.bandwidth);
	print_string(PRINT_KEYED, "state", state_of_leg(leg, is_first));
	print_nested_end();
}

static const char *state_of(const struct lsp *lsp)
{
	if (lsp->inherited)
		return "recovering";
	if (lsp_is_idle(lsp) && !lsp->refusal)
		return "idle";
	return lsp_is_up(lsp) ? "up" : "down";
}

static const char *reason_of(const struct lsp *lsp)
{
	if (lsp->refusal)
		return lsp->refusal;
	if (lsp->inherited)
		return "the route of an earlier run is forwarding";
	if (lsp_is_idle(lsp))
		return "no packet has asked for it yet";
	return *lsp->reason || lsp_is_up(lsp) ? lsp->reason : "it is being signalled";
}

void lsp_show(const struct lsp *lsp)
{
	const struct lsp_config *wanted = lsp->config;
	const struct fec *fec = &lsp->fec;

	print_entry_begin();
	print_string(PRINT_BARE, "name", wanted->name);
	print_string(PRINT_KEYED, "to", address_name(&wanted->to));
	show_rate("bandwidth", wanted->bandwidth);
	show_prefix("fec", fec->dst, fec->size, fec->dst_len);
	if (fec->src_len)
		show_prefix("from", fec->src, fec->size, fec->src_len);
	if (fec->dscp != ANY_DSCP)
		print_number(PRINT_KEYED, "dscp", fec->dscp);
	print_flag(PRINT_KEYED, "protect", wanted->protect);
	if (wanted->lcm)
		print_string(PRINT_KEYED, "split", "lcm");
	print_flag(PRINT_KEYED, "on-demand", wanted->on_demand);
	print_string(PRINT_KEYED, "state", state_of(lsp));
	show_reason(reason_of(lsp));
	print_array("paths");
	list_for_each(leg, &lsp->legs)
		show_leg(*leg, leg == lsp->legs.at);
	print_entry_end();
}
