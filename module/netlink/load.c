// SPDX-License-Identifier: GPL-2.0
/* The settings, readings and reports of the algorithms that pick by load. */
#include "attr.h"
#include "neighbour/gateway.h"
#include "nexthop/hopset.h"
#include "nexthop/load.h"
#include "transaction/group.h"

/* The alpha and interval of adaptive and spill. Only lcm lets the operator set them. */
#define TE_ALPHA	3000
#define TE_INTERVAL	100

struct te_nl_knob {
	enum teplane_attr attr;
	enum teplane_algo algo;
	size_t offset;			/* in struct te_tuning */
	u32 min, max, fallback;
	const char *bad_range;
};

#define TE_NL_KNOB(ALGO, NAME, name, unit) { \
	TEPLANE_A_##NAME, TEPLANE_ALGO_##ALGO, offsetof(struct te_tuning, name), \
	TEPLANE_MIN_##NAME, TEPLANE_MAX_##NAME, TEPLANE_DEFAULT_##NAME, \
	"The " #name " is " __stringify(TEPLANE_MIN_##NAME) " to " \
	__stringify(TEPLANE_MAX_##NAME) " " unit }

static const struct te_nl_knob te_nl_knobs[] = {
	TE_NL_KNOB(ADAPTIVE, GAP, gap, "ms"),
	TE_NL_KNOB(SPILL, LIMIT, limit, "ten-thousandths"),
	TE_NL_KNOB(SPILL, BLOCK, block, "bytes"),
	TE_NL_KNOB(LCM, CONGESTION, congestion, "ten-thousandths"),
	TE_NL_KNOB(LCM, MEAN, mean, "ten-thousandths"),
	TE_NL_KNOB(LCM, ALPHA, alpha, "ten-thousandths"),
	TE_NL_KNOB(LCM, INTERVAL, interval, "ms"),
};

#define te_nl_for_each_knob(knob) \
	for ((knob) = te_nl_knobs; (knob) < te_nl_knobs + ARRAY_SIZE(te_nl_knobs); (knob)++)

static u32 *te_nl_knob_in(struct te_tuning *tuning, const struct te_nl_knob *knob)
{
	return (void *)tuning + knob->offset;
}

bool te_nl_has_tuning(const struct te_nl_request *req)
{
	const struct te_nl_knob *knob;

	te_nl_for_each_knob(knob)
		if (req->attrs[knob->attr])
			return true;
	return false;
}

int te_nl_get_tuning(const struct te_nl_request *req, enum teplane_algo algo,
		     struct te_tuning *tuning)
{
	const struct te_nl_knob *knob;

	*tuning = (struct te_tuning){ .alpha = TE_ALPHA, .interval = TE_INTERVAL };
	te_nl_for_each_knob(knob) {
		const struct nlattr *attr = req->attrs[knob->attr];
		u32 value = te_nl_get_u32(attr, knob->fallback);

		if (attr && knob->algo != algo)
			return te_nl_refuse(req->extack, attr, EINVAL,
					    "The setting belongs to another algorithm");
		if (value < knob->min || value > knob->max) {
			if (req->extack)
				req->extack->_msg = knob->bad_range;
			NL_SET_BAD_ATTR(req->extack, attr);
			return -ERANGE;
		}
		if (knob->algo == algo)
			*te_nl_knob_in(tuning, knob) = value;
	}
	if (tuning->mean > tuning->congestion)
		return te_nl_refuse(req->extack, NULL, EINVAL,
				    "The mean threshold is above the congestion threshold; by default they are 40% and 60%");
	return 0;
}

/* Reads the algorithm's settings, and creates set->load if the algorithm picks by load. @set must
 * have all of its next hops.
 */
int te_nl_get_load(struct te_hopset *set, const struct te_nl_request *req)
{
	struct te_tuning tuning;
	int err;

	if (!set->algo->sampled && !te_nl_has_tuning(req))
		return 0;
	err = te_nl_get_tuning(req, set->algo_id, &tuning);
	if (err || !set->algo->sampled)
		return err;
	if (set->algo_id == TEPLANE_ALGO_LCM && set->count != 2)
		return te_nl_refuse(req->extack, NULL, EINVAL,
				    "lcm needs exactly two next hops: a primary and a secondary");
	return te_load_create(set, &tuning);
}

/* @where is the attribute that says where @hop leads. */
int te_nl_check_rate(const struct te_hop *hop, const struct nlattr *where,
		     struct netlink_ext_ack *extack)
{
	if (!hop->set->algo->sampled)
		return 0;
	if (hop->gateway && !hop->rate && !hop->gateway->port->rate)
		te_port_update_speed(hop->gateway->port, false);
	if (te_txn_hop_has_rate(hop))
		return 0;
	if (hop->gateway)
		return te_nl_refuse(extack, where, EINVAL,
				    "The algorithm needs a rate, and the link has no speed; give the next hop or the port a rate");
	return te_nl_refuse(extack, where, EINVAL,
			    "The algorithm needs a rate; give the next hop one");
}

int te_nl_put_tuning(struct sk_buff *msg, enum teplane_algo algo, struct te_tuning *tuning)
{
	const struct te_nl_knob *knob;

	te_nl_for_each_knob(knob)
		if (knob->algo == algo &&
		    nla_put_u32(msg, knob->attr, *te_nl_knob_in(tuning, knob)))
			return -EMSGSIZE;
	return 0;
}

bool te_nl_put_reading(struct sk_buff *msg, const struct te_hop *hop)
{
	struct te_reading reading = te_load_read(hop);

	return te_nl_put_u64(msg, TEPLANE_A_CAPACITY, reading.rate) ||
	       nla_put_u32(msg, TEPLANE_A_LOAD, reading.load) ||
	       nla_put_u32(msg, TEPLANE_A_SHARE, reading.share) ||
	       (reading.reported && nla_put_flag(msg, TEPLANE_A_REPORTED));
}

static int te_nl_report_to(const struct te_hop *path, const struct te_nl_request *req)
{
	u32 lifetime = te_nl_get_u32(req->attrs[TEPLANE_A_LIFETIME], TEPLANE_DEFAULT_LIFETIME);
	int err;

	if (path->set->count > 1 || path->local)
		return te_nl_refuse(req->extack, NULL, EINVAL,
				    "A report names one next hop, with a port or a group");
	err = te_load_report(path, nla_get_u32(req->attrs[TEPLANE_A_LOAD]), lifetime);
	if (err == -ENOENT)
		return te_nl_refuse(req->extack, NULL, ENOENT,
				    "No adaptive, lcm or spill group has this next hop; its label operations must match too");
	return err;
}

int te_nl_load_report(const struct te_nl_request *req)
{
	struct te_hopset *named;
	int err;

	if (!req->attrs[TEPLANE_A_LOAD] || !req->attrs[TEPLANE_A_HOP])
		return te_nl_refuse(req->extack, NULL, EINVAL,
				    "A report needs a next hop and a load");
	err = te_nl_check_range(req, TEPLANE_A_LOAD, 0, TEPLANE_MAX_LOAD, "A load",
				" ten-thousandths") ?:
	      te_nl_check_range(req, TEPLANE_A_LIFETIME, 0, TEPLANE_MAX_LIFETIME, "A lifetime",
				" ms");
	if (err)
		return err;
	named = te_nl_get_hopset(req, TE_INPUT_ANY);
	if (IS_ERR(named))
		return PTR_ERR(named);
	err = te_nl_report_to(named->hops, req);
	te_hopset_put(named);
	return err;
}
