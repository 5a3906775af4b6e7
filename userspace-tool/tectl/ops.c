// SPDX-License-Identifier: GPL-2.0
#include "ops.h"
#include "lib/print.h"
#include "put.h"
#include "show.h"

static names keywords = {
	[TEPLANE_OP_UNSPEC] = "unknown",  [TEPLANE_OP_PUSH] = "push",
	[TEPLANE_OP_PUSH_CLEAR] = "push", [TEPLANE_OP_PUSH_GPT] = "push",
	[TEPLANE_OP_SWAP] = "swap",	  [TEPLANE_OP_POP] = "pop",
	[TEPLANE_OP_DECAP] = "decap",	  NULL,
};

static enum teplane_op next_kind(struct words *words)
{
	for (enum teplane_op kind = TEPLANE_OP_PUSH; keywords[kind]; kind++)
		if (words_at(words, keywords[kind]))
			return kind;
	return TEPLANE_OP_UNSPEC;
}

bool op_comes_next(struct words *words)
{
	return next_kind(words) != TEPLANE_OP_UNSPEC;
}

static int parse_tunnel(struct words *words, struct request *request)
{
	bool has_src = false, has_dst = false;
	int status = STATUS_DONE;

	while (!status && !(has_src && has_dst)) {
		if (words_accept_once(words, "src", &has_src))
			status = put_address(words, request, TEPLANE_A_SRC, "src");
		else if (words_accept_once(words, "dst", &has_dst))
			status = put_address(words, request, TEPLANE_A_DST, "dst");
		else
			status = bad_usage("gpt needs \"src ADDRESS dst ADDRESS\"%s%s",
					   words_left(words) ? "; " : "",
					   words_left(words) ? words_hint(words) : "");
	}
	return status;
}

int op_parse(struct words *words, struct request *request, unsigned int *group_ops)
{
	enum teplane_op kind = next_kind(words);

	words->next++;
	return op_parse_as(words, request, kind, group_ops);
}

int op_parse_as(struct words *words, struct request *request, enum teplane_op kind,
		unsigned int *group_ops)
{
	struct nlattr *nest = mnl_attr_nest_start(request->message, TEPLANE_A_OP);

	if ((kind == TEPLANE_OP_PUSH || kind == TEPLANE_OP_SWAP) &&
	    put_number(words, request, TEPLANE_A_LABEL, "label", 1, TEPLANE_MAX_LABEL))
		return STATUS_USAGE;
	if (kind == TEPLANE_OP_PUSH && words_accept(words, "clear"))
		kind = TEPLANE_OP_PUSH_CLEAR;
	else if (kind == TEPLANE_OP_PUSH && words_accept(words, "gpt"))
		kind = TEPLANE_OP_PUSH_GPT;

	*group_ops += kind == TEPLANE_OP_PUSH_GPT ? 3 : 1;
	if (*group_ops > TEPLANE_MAX_GROUP_OPS)
		return bad_usage(
			"a group has at most %d label operations; a gpt push counts as three",
			TEPLANE_MAX_GROUP_OPS);
	if (kind == TEPLANE_OP_PUSH_GPT && parse_tunnel(words, request))
		return STATUS_USAGE;
	request_put_u32(request, TEPLANE_A_OP_KIND, kind);
	mnl_attr_nest_end(request->message, nest);
	return STATUS_DONE;
}

static void print_tunnel(const struct reply *op)
{
	print_word("gpt");
	print_object_begin("gpt");
	print_address(PRINT_KEYED, "src", op, TEPLANE_A_SRC);
	print_address(PRINT_KEYED, "dst", op, TEPLANE_A_DST);
	print_nested_end();
}

void ops_print(const struct reply *hop)
{
	struct reply op = { 0 };

	if (hop->attrs[TEPLANE_A_OP])
		print_array("op");
	while (reply_next_nest(hop, TEPLANE_A_OP, &op)) {
		uint32_t kind = reply_u32(&op, TEPLANE_A_OP_KIND);
		const char *keyword = name_of(keywords, kind);

		print_element_begin("op");
		if (op.attrs[TEPLANE_A_LABEL])
			print_number(PRINT_KEYED, keyword, reply_u32(&op, TEPLANE_A_LABEL));
		else
			print_flag(PRINT_KEYED, keyword, true);
		if (kind == TEPLANE_OP_PUSH_CLEAR)
			print_flag(PRINT_KEYED, "clear", true);
		if (kind == TEPLANE_OP_PUSH_GPT)
			print_tunnel(&op);
		print_nested_end();
	}
}
