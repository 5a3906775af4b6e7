// SPDX-License-Identifier: GPL-2.0
#include "nexthop.h"
#include "settings.h"

/* The most that a next hop takes without its operations, and an operation without addresses. One
 * with addresses counts as three, and takes no more than they would.
 */
#define HOP_MAX_SIZE 64
#define OP_MAX_SIZE 20
#define KEY_MAX_SIZE 1024

_Static_assert(KEY_MAX_SIZE + TEPLANE_MAX_HOPS * HOP_MAX_SIZE +
			       TEPLANE_MAX_GROUP_OPS * OP_MAX_SIZE <=
		       REQUEST_MAX_SIZE,
	       "the largest entry fits in a request");

void put_operations(struct request *request, const struct teplane_operation *ops, uint32_t count)
{
	if (count && !ops) {
		request_refuse(request, EINVAL, TEPLANE_A_OP, "The label operations are NULL");
		return;
	}
	for (uint32_t i = 0; i < count; i++) {
		struct nlattr *nest = nest_begin(request, TEPLANE_A_OP);

		check_reserved(request, &ops[i]);
		put_u32(request, TEPLANE_A_OP_KIND, ops[i].kind);
		put_nonzero(request, TEPLANE_A_LABEL, ops[i].label);
		put_address(request, TEPLANE_A_SRC, &ops[i].src);
		put_address(request, TEPLANE_A_DST, &ops[i].dst);
		nest_end(request, nest);
	}
}

/* Adds those of @hop to the group's @total, and says whether they are within the limits. */
static bool count_operations(struct request *request, const struct teplane_nexthop *hop,
			     unsigned int *total)
{
	if (hop->op_count > TEPLANE_MAX_OPS) {
		request_refuse(
			request, ERANGE, TEPLANE_A_OP,
			"A next hop has at most " NUMBER(TEPLANE_MAX_OPS) " label operations");
		return false;
	}
	for (uint32_t i = 0; hop->ops && i < hop->op_count; i++)
		*total += hop->ops[i].src.size || hop->ops[i].dst.size ? 3 : 1;
	if (*total <= TEPLANE_MAX_GROUP_OPS)
		return true;
	/* clang-format off */
	request_refuse(request, ERANGE, TEPLANE_A_OP,
		       "A group has at most " NUMBER(TEPLANE_MAX_GROUP_OPS)
		       " label operations; a gpt push counts as three");
	/* clang-format on */
	return false;
}

/* Puts what tells a next hop from the others of its group. */
static void put_path(struct request *request, const struct teplane_nexthop *hop,
		     unsigned int *total_ops)
{
	check_reserved(request, hop);
	if (count_operations(request, hop, total_ops))
		put_operations(request, hop->ops, hop->op_count);
	put_address(request, TEPLANE_A_VIA, &hop->via);
	put_nonzero(request, TEPLANE_A_PORT, hop->port);
	put_nonzero(request, TEPLANE_A_GROUP, hop->group);
}

void put_nexthops(struct request *request, const struct teplane_nexthops *hops)
{
	unsigned int total_ops = 0;

	if (!hops->count) {
		check_reserved(request, &hops->policy);
		return;
	}
	if (!hops->at) {
		request_refuse(request, EINVAL, TEPLANE_A_HOP, "The next hops are NULL");
		return;
	}
	if (hops->count > TEPLANE_MAX_HOPS) {
		request_refuse(request, ERANGE, TEPLANE_A_HOP,
			       "A group has 1 to " NUMBER(TEPLANE_MAX_HOPS) " next hops");
		return;
	}
	put_policy(request, &hops->policy);
	for (const struct teplane_nexthop *hop = hops->at; hop < hops->at + hops->count; hop++) {
		struct nlattr *nest = nest_begin(request, TEPLANE_A_HOP);

		put_path(request, hop, &total_ops);
		if (hop->weight > 1)
			put_u32(request, TEPLANE_A_WEIGHT, hop->weight);
		if (hop->rate)
			put_u64(request, TEPLANE_A_RATE, hop->rate);
		put_flag(request, TEPLANE_A_BACKUP, hop->backup);
		nest_end(request, nest);
	}
}

void put_target(struct request *request, const struct teplane_target *target)
{
	put_nonzero(request, TEPLANE_A_ACTION, target->action);
	put_nonzero(request, TEPLANE_A_GROUP, target->group);
	put_nexthops(request, &target->hops);
}

int teplane_load_report(struct teplane *te, uint32_t device, const struct teplane_nexthop *hop,
			uint32_t load, uint32_t lifetime)
{
	unsigned int total_ops = 0;
	struct request request;
	struct nlattr *nest;

	request_begin_change(&request, te, TEPLANE_CMD_LOAD_REPORT, device);
	nest = nest_begin(&request, TEPLANE_A_HOP);
	put_path(&request, hop, &total_ops);
	nest_end(&request, nest);
	put_u32(&request, TEPLANE_A_LOAD, load);
	put_u32(&request, TEPLANE_A_LIFETIME, lifetime);
	return request_submit(&request);
}

/* @used counts the operations in the storage that belong to earlier next hops. */
static int read_member(const struct reply *reply, struct teplane_nexthop *hop, size_t *used)
{
	struct teplane_operation *ops = reply->storage->ops;
	struct reply op;

	*hop = (struct teplane_nexthop){
		.ops = reply->attrs[TEPLANE_A_OP] ? ops + *used : NULL,
		.port = reply_u32(reply, TEPLANE_A_PORT),
		.via = reply_address(reply, TEPLANE_A_VIA),
		.group = reply_u32(reply, TEPLANE_A_GROUP),
		.rate = reply_u64(reply, TEPLANE_A_RATE),
		.weight = reply_u32(reply, TEPLANE_A_WEIGHT) ?: 1,
		.backup = reply->attrs[TEPLANE_A_BACKUP],
		.dead = reply->attrs[TEPLANE_A_DEAD],
		.measured = reply->attrs[TEPLANE_A_LOAD],
		.reported = reply->attrs[TEPLANE_A_REPORTED],
		.load = reply_u32(reply, TEPLANE_A_LOAD),
		.share = reply_u32(reply, TEPLANE_A_SHARE),
		.capacity = reply_u64(reply, TEPLANE_A_CAPACITY),
		.tx = reply_tx(reply),
	};
	for (op.end = NULL; reply_next_nest(reply, TEPLANE_A_OP, &op); hop->op_count++) {
		if (*used == ARRAY_SIZE(reply->storage->ops))
			return -EMSGSIZE;
		ops[(*used)++] = (struct teplane_operation){
			.kind = reply_u32(&op, TEPLANE_A_OP_KIND),
			.label = reply_u32(&op, TEPLANE_A_LABEL),
			.src = reply_address(&op, TEPLANE_A_SRC),
			.dst = reply_address(&op, TEPLANE_A_DST),
		};
	}
	return 0;
}

int read_nexthop(const struct reply *reply, struct teplane_nexthop *hop)
{
	size_t used = 0;

	return read_member(reply, hop, &used);
}

int read_nexthops(const struct reply *reply, struct teplane_nexthops *hops)
{
	struct teplane_nexthop *at = reply->storage->hops;
	struct reply hop;
	size_t used = 0;

	*hops = (struct teplane_nexthops){
		.policy = read_policy(reply),
		.at = reply->attrs[TEPLANE_A_HOP] ? at : NULL,
		.shared_set = reply_u32(reply, TEPLANE_A_SHARED_SET),
	};
	for (hop.end = NULL; reply_next_nest(reply, TEPLANE_A_HOP, &hop); hops->count++)
		if (hops->count == ARRAY_SIZE(reply->storage->hops) ||
		    read_member(&hop, &at[hops->count], &used))
			return -EMSGSIZE;
	return 0;
}

int read_target(const struct reply *reply, struct teplane_target *target)
{
	target->action = reply_u32(reply, TEPLANE_A_ACTION);
	target->group = reply_u32(reply, TEPLANE_A_GROUP);
	return read_nexthops(reply, &target->hops);
}
