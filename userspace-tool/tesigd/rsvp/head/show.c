// SPDX-License-Identifier: GPL-2.0
#include "show.h"
#include "lib/print.h"
#include "log.h"
#include "tesigd/base/names.h"
#include "tesigd/core/show.h"

static void show_prefix(const char *key, const uint8_t *bytes, size_t size, uint32_t len)
{
	struct teplane_address prefix = { .size = size, .len = len };

	memcpy(prefix.bytes, bytes, size);
	print_string(PRINT_KEYED, key, format_prefix(&prefix, VALUE_TEXT));
}

static const char *state_of_path(const struct path *path, bool is_first)
{
	if (path_is_suspect(path))
		return "doubted";
	if (!path->label)
		return "signalling";
	if (!path->in_use)
		return path->rank == UNWANTED ? "retiring" : "ready";
	return lsp_has_standby_role(path->lsp) && !is_first ? "standby" : "active";
}

static void show_path(const struct path *path, bool is_first)
{
	print_detail_line();
	print_element_begin("paths");
	print_word("path");
	print_array("path");
	for (int i = 0; i < path->share.route.count; i++)
		print_item("path", address_name(&path->share.route.hops[i].to));
	print_name(PRINT_KEYED, "dev", path->state->out.link->config.name);
	if (path->label)
		print_number(PRINT_KEYED, "label", path->label);
	show_rate("bandwidth", path->share.bandwidth);
	print_string(PRINT_KEYED, "state", state_of_path(path, is_first));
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

static void show_lsp(const struct lsp *lsp)
{
	const struct lsp_config *wanted = lsp->config;
	const struct fec *fec = &wanted->fec;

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
	show_reason(lsp_reason(lsp));
	print_array("paths");
	list_for_each(path, &lsp->paths)
		show_path(*path, path == lsp->paths.at);
	print_entry_end();
}

/* After a reload, it goes on from the LSP that it listed last, or else from the same place. */
bool lsps_show_next(const struct head *head, struct cursor *cursor)
{
	const struct lsp *lsp = cursor->has_key ? table_find(&head->lsps, cursor->key) : NULL;

	if (lsp)
		cursor->place = (int)(lsp->config - head->configs->at) + 1;
	if (cursor->place >= head->configs->count)
		return false;
	lsp = table_find(&head->lsps, head->configs->at[cursor->place++].id);
	memcpy(cursor->key, lsp->id, sizeof(lsp->id));
	cursor->has_key = true;
	show_lsp(lsp);
	return true;
}
