// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "config.h"
#include "lib/text.h"
#include "tesigd/base/digest.h"
#include "tesigd/base/table.h"
#include "tesigd/core/grammar.h"

static int take_name(struct words *words, char name[MAX_NAME + 1])
{
	const char *text;

	if (words_text(words, "name", &text))
		return STATUS_USAGE;
	if (strlen(text) > MAX_NAME)
		return bad_usage("an LSP's name has at most %d bytes", MAX_NAME);
	for (const char *at = text; *at; at += text_printable(at))
		if (!text_printable(at))
			return bad_usage("the name \"%s\" is not printable UTF-8", text);
	snprintf(name, MAX_NAME + 1, "%s", text);
	return STATUS_DONE;
}

static int take_prefix(struct words *words, const char *what, uint8_t bytes[16], uint8_t *len,
		       uint8_t *size)
{
	struct teplane_address prefix;
	const char *text;

	if (words_text(words, "prefix", &text) || parse_prefix(what, text, &prefix))
		return STATUS_USAGE;
	if (*size && *size != prefix.size)
		return bad_usage("\"fec\" and \"from\" are of different families");
	memcpy(bytes, prefix.bytes, prefix.size);
	*len = prefix.len;
	*size = prefix.size;
	return STATUS_DONE;
}

static int take_path(struct words *words, struct lsp_config *lsp)
{
	struct waypoints *given;

	if (lsp->given_paths.count == MAX_PATHS)
		return bad_usage("more paths than the limit of %d", MAX_PATHS);
	given = list_add(&lsp->given_paths);
	given->weight = 1;
	do {
		if (given->hops.count == MAX_HOPS)
			return bad_usage("the path has more hops than the limit of %d", MAX_HOPS);
		if (take_router_address(words, "path", list_add(&given->hops)))
			return STATUS_USAGE;
	} while (words_left(words) && strpbrk(*words->next, ":."));
	if (!words_accept(words, "weight"))
		return STATUS_DONE;
	return words_number(words, "weight", 1, TEPLANE_MAX_WEIGHT, &given->weight);
}

static int check_lsp(const struct lsp_config *lsp, bool has_fec)
{
	if (!address_is_set(&lsp->to))
		return bad_usage("lsp %s needs a tail, such as \"to fd00::d\"", lsp->name);
	if (!has_fec)
		return bad_usage("lsp %s needs its packets, such as \"fec 2001:db8:d::/48\"",
				 lsp->name);
	if ((lsp->protect || lsp->lcm) && lsp->given_paths.count > 2)
		return bad_usage("\"%s\" takes two paths, and lsp %s has %d",
				 lsp->lcm ? "split lcm" : "protect", lsp->name,
				 lsp->given_paths.count);
	return STATUS_DONE;
}

static int read_options(struct words *words, struct lsp_config *lsp)
{
	bool has_to = false, has_bandwidth = false, has_fec = false, has_from = false;
	static names splits = { "lcm", NULL };
	int status = take_name(words, lsp->name);
	uint32_t dscp = ANY_DSCP, split;
	struct fec *fec = &lsp->fec;
	bool has_dscp = false;

	while (!status && words_left(words)) {
		if (words_accept_once(words, "to", &has_to))
			status = take_router_address(words, "to", &lsp->to);
		else if (words_accept_once(words, "bandwidth", &has_bandwidth))
			status = take_rate(words, "bandwidth", &lsp->bandwidth);
		else if (words_accept_once(words, "fec", &has_fec))
			status = take_prefix(words, "fec", fec->dst, &fec->dst_len, &fec->size);
		else if (words_accept_once(words, "from", &has_from))
			status = take_prefix(words, "from", fec->src, &fec->src_len, &fec->size);
		else if (words_accept_once(words, "dscp", &has_dscp))
			status = words_number(words, "dscp", 0, TEPLANE_MAX_DSCP, &dscp);
		else if (words_accept(words, "path"))
			status = take_path(words, lsp);
		else if (words_accept_once(words, "split", &lsp->lcm))
			status = words_choice(words, "way to split", splits, &split);
		else if (!words_accept_once(words, "protect", &lsp->protect) &&
			 !words_accept_once(words, "on-demand", &lsp->on_demand))
			status = words_end(words);
	}
	fec->dscp = dscp;
	return status ?: check_lsp(lsp, has_fec);
}

int lsp_config_read(struct words *words, unsigned long line, lsp_configs *lsps)
{
	struct lsp_config *lsp;

	if (lsps->count == MAX_LSPS)
		return bad_usage("more LSPs than the limit of %d", MAX_LSPS);
	lsp = list_add(lsps);
	lsp->line = line;
	return read_options(words, lsp);
}

static void make_id(struct lsp_config *lsp, const struct in6_addr *head)
{
	uint8_t bytes[sizeof(*head) + 1 + MAX_NAME], digest[DIGEST_SIZE];
	struct buffer buffer = BUFFER(bytes);

	put_address(&buffer, head);
	put_u8(&buffer, lsp->fec.size);
	put_span(&buffer, span_of_text(lsp->name));
	digest_hash(buffer_span(&buffer), digest);
	memcpy(lsp->id, digest, sizeof(lsp->id));
}

static int check_among(const struct lsp_config *lsp, const struct lsp_config *namesake,
		       const struct lsp_config *rival, const struct in6_addr *own)
{
	if (namesake)
		return bad_usage("lsp %s is on line %lu too", lsp->name, namesake->line);
	if (rival)
		return bad_usage("lsp %s has the same fec as %s, on line %lu", lsp->name,
				 rival->name, rival->line);
	if (address_equal(&lsp->to, own))
		return bad_usage("lsp %s leads to this router's own address", lsp->name);
	return STATUS_DONE;
}

int lsp_configs_check(const struct config *config, lsp_configs *lsps)
{
	struct table by_name = TABLE(struct lsp_config, name);
	struct table by_fec = TABLE(struct lsp_config, fec);
	int status = STATUS_DONE;

	list_for_each(lsp, lsps) {
		report_locate(config->file, lsp->line);
		status = check_among(lsp, table_find(&by_name, lsp->name),
				     table_find(&by_fec, &lsp->fec), &config->self.address);
		if (status)
			break;
		make_id(lsp, &config->self.address);
		table_add(&by_name, lsp);
		table_add(&by_fec, lsp);
	}
	free(by_name.items.at);
	free(by_fec.items.at);
	return status;
}

void lsp_configs_free(lsp_configs *lsps)
{
	list_for_each(lsp, lsps) {
		list_for_each(given, &lsp->given_paths)
			free(given->hops.at);
		free(lsp->given_paths.at);
	}
	free(lsps->at);
}

bool lsp_config_same_paths(const struct lsp_config *a, const struct lsp_config *b)
{
	if (!address_equal(&a->to, &b->to) || a->bandwidth != b->bandwidth ||
	    a->protect != b->protect || a->lcm != b->lcm ||
	    a->given_paths.count != b->given_paths.count)
		return false;
	for (int i = 0; i < a->given_paths.count; i++) {
		const struct waypoints *one = &a->given_paths.at[i], *other = &b->given_paths.at[i];

		if (one->weight != other->weight || one->hops.count != other->hops.count ||
		    memcmp(one->hops.at, other->hops.at, one->hops.count * sizeof(*one->hops.at)) !=
			    0)
			return false;
	}
	return true;
}
