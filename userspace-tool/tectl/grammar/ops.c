// SPDX-License-Identifier: GPL-2.0
#include "ops.h"
#include "show.h"

static names keywords = {
	[TEPLANE_OP_UNSPEC] = "unknown",  [TEPLANE_OP_PUSH] = "push",
	[TEPLANE_OP_PUSH_CLEAR] = "push", [TEPLANE_OP_PUSH_GPT] = "push",
	[TEPLANE_OP_SWAP] = "swap",	  [TEPLANE_OP_POP] = "pop",
	[TEPLANE_OP_DECAP] = "decap",	  NULL,
};

enum teplane_op op_next(struct words *words)
{
	for (enum teplane_op kind = TEPLANE_OP_PUSH; keywords[kind]; kind++)
		if (words_at(words, keywords[kind]))
			return kind;
	return TEPLANE_OP_UNSPEC;
}

static int parse_tunnel(struct words *words, struct request *request, struct teplane_operation *op)
{
	bool has_src = false, has_dst = false;
	int status = STATUS_DONE;

	while (!status && !(has_src && has_dst)) {
		if (words_accept_once(words, "src", &has_src))
			status = request_take_address(request, words, "src", &op->src);
		else if (words_accept_once(words, "dst", &has_dst))
			status = request_take_address(request, words, "dst", &op->dst);
		else
			status = bad_usage("gpt needs \"src ADDRESS dst ADDRESS\"%s%s",
					   words_left(words) ? "; " : "",
					   words_left(words) ? words_hint(words) : "");
	}
	return status;
}

int op_parse(struct words *words, struct request *request, enum teplane_op kind)
{
	struct teplane_operation *op = &request->ops[request->op_count++];

	*op = (struct teplane_operation){ .kind = kind };
	if ((kind == TEPLANE_OP_PUSH || kind == TEPLANE_OP_SWAP) &&
	    words_number(words, "label", 1, TEPLANE_MAX_LABEL, &op->label))
		return STATUS_USAGE;
	if (kind == TEPLANE_OP_PUSH && words_accept(words, "clear"))
		op->kind = TEPLANE_OP_PUSH_CLEAR;
	else if (kind == TEPLANE_OP_PUSH && words_accept(words, "gpt"))
		op->kind = TEPLANE_OP_PUSH_GPT;

	request->op_cost += op->kind == TEPLANE_OP_PUSH_GPT ? 3 : 1;
	if (request->op_cost > TEPLANE_MAX_GROUP_OPS)
		return bad_usage(
			"a group has at most %d label operations; a gpt push counts as three",
			TEPLANE_MAX_GROUP_OPS);
	return op->kind == TEPLANE_OP_PUSH_GPT ? parse_tunnel(words, request, op) : STATUS_DONE;
}

static void print_tunnel(const struct teplane_operation *op)
{
	print_word("gpt");
	print_object_begin("gpt");
	print_address(PRINT_KEYED, "src", &op->src);
	print_address(PRINT_KEYED, "dst", &op->dst);
	print_nested_end();
}

void ops_print(const struct teplane_nexthop *hop)
{
	if (hop->op_count)
		print_array("op");
	for (uint32_t i = 0; i < hop->op_count; i++) {
		const struct teplane_operation *op = &hop->ops[i];
		const char *keyword = name_of(keywords, op->kind);

		print_element_begin("op");
		if (op->label)
			print_number(PRINT_KEYED, keyword, op->label);
		else
			print_flag(PRINT_KEYED, keyword, true);
		if (op->kind == TEPLANE_OP_PUSH_CLEAR)
			print_flag(PRINT_KEYED, "clear", true);
		if (op->kind == TEPLANE_OP_PUSH_GPT)
			print_tunnel(op);
		print_nested_end();
	}
}
