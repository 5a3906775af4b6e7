// SPDX-License-Identifier: GPL-2.0
#include <net/ipv6.h>

#include "attr.h"
#include "device/enslave.h"
#include "route/reason.h"
#include "transaction/flush.h"
#include "transaction/route.h"

/* Returns an enum te_family, or a negative error. Without @len_attr, the prefix is one address. */
static int te_nl_get_prefix(const struct nlattr *addr_attr, const struct nlattr *len_attr,
			    struct te_prefix *prefix, struct netlink_ext_ack *extack)
{
	int family = te_nl_get_family(addr_attr, extack);
	struct in6_addr bytes;
	struct te_addr addr;
	u32 len;

	if (family < 0)
		return family;
	len = te_nl_get_u32(len_attr, te_family_bits(family));
	if (len > te_family_bits(family))
		return te_nl_refuse(extack, len_attr, ERANGE, "Prefix is longer than its address");
	nla_memcpy(&bytes, addr_attr, sizeof(bytes));
	addr = te_addr_from_ipv6(&bytes);
	*prefix = te_prefix_make(addr, len);
	if (te_addr_common(prefix->addr, addr) < 128)
		return te_nl_refuse(extack, addr_attr, EINVAL, "Prefix has host bits set");
	return family;
}

static int te_nl_get_source(const struct te_nl_request *req, struct te_match *match)
{
	const struct nlattr *src = req->attrs[TEPLANE_A_SRC];
	const struct nlattr *len = req->attrs[TEPLANE_A_SRC_LEN];
	int family;

	if (!src)
		return len ? te_nl_refuse(req->extack, len, EINVAL, "A length but no source") : 0;
	family = te_nl_get_prefix(src, len, &match->src, req->extack);
	if (family < 0)
		return family;
	if (family != match->family)
		return te_nl_refuse(req->extack, src, EINVAL,
				    "Source and destination are of different families");
	return 0;
}

/* A route can be deleted by the batch that bridges or deletes its port. */
static struct te_port *te_nl_get_iif(const struct te_nl_request *req)
{
	const struct nlattr *attr = req->attrs[TEPLANE_A_IIF];
	struct te_port *port = te_port_find(req->te, nla_get_u32(attr));

	if (req->cmd == TEPLANE_CMD_ROUTE_DEL && port && !te_port_is_bridged(port))
		return port;
	return te_nl_get_routed_port(req, attr);
}

static int te_nl_get_match(const struct te_nl_request *req, struct te_match *match)
{
	struct nlattr **attrs = req->attrs;
	int family;

	if (!te_nl_key(req, TEPLANE_A_DST))
		return te_nl_refuse(req->extack, NULL, EINVAL, "The request names no prefix");
	*match = (struct te_match){
		.dscp = te_nl_get_u32(attrs[TEPLANE_A_DSCP], TE_DSCP_ANY),
		.metric = te_nl_get_u32(attrs[TEPLANE_A_METRIC], 0),
	};
	family = te_nl_get_prefix(attrs[TEPLANE_A_DST], attrs[TEPLANE_A_DST_LEN], &match->dst,
				  req->extack);
	if (family < 0)
		return family;
	match->family = family;

	if (attrs[TEPLANE_A_IIF]) {
		const struct te_port *port = te_nl_get_iif(req);

		if (IS_ERR(port))
			return PTR_ERR(port);
		match->iif = port->dev->ifindex;
	}
	return te_nl_get_source(req, match);
}

/* True if the destination prefix has only multicast groups that must not leave their link. */
static bool te_match_is_for_link(const struct te_match *match)
{
	const struct te_prefix *dst = &match->dst;

	if (!te_prefix_is_multicast(dst, match->family))
		return false;
	if (match->family == TE_IPV4)
		return dst->len >= 24 && ipv4_is_local_multicast(htonl(dst->addr.hi >> 32));
	return dst->len >= 16 && (dst->addr.hi >> 48 & 0xf) <= IPV6_ADDR_SCOPE_LINKLOCAL;
}

int te_nl_route_set(const struct te_nl_request *req)
{
	struct te_target target;
	struct te_match match;
	struct te_route *old;
	int err;

	err = te_nl_get_match(req, &match);
	if (err)
		return err;
	if (te_match_is_for_link(&match))
		return te_txn_refuse(req->txn, EINVAL,
				     "Link-local multicast groups are never routed");
	old = te_txn_name_route(req->txn, req->te, &match);
	if (IS_ERR(old))
		return PTR_ERR(old);
	if (old && req->cmd == TEPLANE_CMD_ROUTE_ADD)
		return te_txn_refuse(req->txn, EEXIST, "Route exists; use replace to change it");
	err = old ? te_nl_check_owner(req, TE_OBJECT_ROUTE, old->owner) : 0;
	if (err || (old && req->txn->batch && te_nl_target_is(req, te_route_target(old))))
		return err;

	return te_nl_get_target(req, match.family == TE_IPV4 ? TE_INPUT_IPV4 : TE_INPUT_IPV6,
				te_route_hops(old), &target) ?:
	       te_txn_set_route(req->txn, req->te, &match, old, target);
}

int te_nl_route_del(const struct te_nl_request *req)
{
	struct te_route *route;
	struct te_match match;
	int err;

	err = te_nl_get_match(req, &match);
	if (err)
		return err;
	route = te_txn_name_route(req->txn, req->te, &match);
	if (route)
		return PTR_ERR_OR_ZERO(route) ?:
		       te_nl_check_owner(req, TE_OBJECT_ROUTE, route->owner) ?:
		       te_txn_del_route(req->txn, req->te, &match, route);
	if (!match.src.len && !match.iif && !match.metric && match.dscp == TE_DSCP_ANY &&
	    te_mirrored_find(req->te, &match))
		return te_txn_refuse(req->txn, ENOENT,
				     "This route mirrors the kernel's; delete that one with ip route");
	return te_txn_refuse(req->txn, ENOENT,
			     "No such route; from, iif, dscp and metric must match too");
}

static bool te_route_has_owner(const struct te_route *route, void *owner)
{
	return route->owner == *(u8 *)owner;
}

/* A flush is the way out of a lack of memory. So by itself it stages nothing, and needs none. */
int te_nl_route_flush(const struct te_nl_request *req)
{
	u8 owner = te_nl_get_owner(req);

	if (req->txn->batch)
		return te_txn_flush(req->txn, req->te, TE_OBJECT_ROUTE, owner);
	te_routes_flush(req->te->routes, te_route_has_owner, &owner);
	te_device_changed(req->te);
	te_ports_follow_routes(req->te);
	return 0;
}

bool te_nl_put_match(struct sk_buff *msg, const struct te_match *match)
{
	return te_nl_put_addr(msg, TEPLANE_A_DST, match->family, match->dst.addr) ||
	       nla_put_u32(msg, TEPLANE_A_DST_LEN, match->dst.len) ||
	       (match->src.len &&
		(te_nl_put_addr(msg, TEPLANE_A_SRC, match->family, match->src.addr) ||
		 nla_put_u32(msg, TEPLANE_A_SRC_LEN, match->src.len))) ||
	       (match->iif && nla_put_u32(msg, TEPLANE_A_IIF, match->iif)) ||
	       (match->dscp != TE_DSCP_ANY && nla_put_u32(msg, TEPLANE_A_DSCP, match->dscp)) ||
	       nla_put_u32(msg, TEPLANE_A_METRIC, match->metric);
}

static bool te_nl_dump_wants(const struct te_nl_dump *dump, u16 owner)
{
	const struct nlattr *attr = dump->req.attrs[TEPLANE_A_OWNER];

	return !attr || te_owner_as_listed(owner) == nla_get_u32(attr);
}

static int te_nl_route_dump(struct te_device *te, struct te_nl_dump *dump,
			    const struct te_match *match, struct te_target target)
{
	void *header;

	cond_resched();
	if (!te_nl_dump_wants(dump, target.owner))
		return 0;
	header = te_nl_begin(dump, te);
	if (!header)
		return -EMSGSIZE;
	return te_nl_end(dump, header,
			 te_nl_put_match(dump->msg, match) || te_nl_put_target(dump->msg, target));
}

/* @route may be NULL. */
static int te_nl_mirrored_dump(struct te_device *te, struct te_nl_dump *dump, enum te_family family,
			       const struct te_mirrored_route *route)
{
	const struct te_mirrored *table = te_mirrored_table(te, family);
	struct te_match match;

	if (!route)
		return 0;
	match = te_mirrored_match(table, route);
	return te_nl_route_dump(te, dump, &match, te_mirrored_target(te, table, route));
}

/* Lists the routes of each prefix that the request's has, from the length dump->index on. */
static int te_nl_route_list_prefixes(struct te_device *te, struct te_nl_dump *dump)
{
	struct nlattr **attrs = dump->req.attrs;
	struct te_route_cursor cursor;
	const struct te_route *route;
	struct te_prefix prefix;
	int family;

	family = te_nl_get_prefix(attrs[TEPLANE_A_DST], attrs[TEPLANE_A_DST_LEN], &prefix,
				  dump->req.extack);
	if (family < 0)
		return family;
	if (!attrs[TEPLANE_A_COVERING])
		dump->index = prefix.len;
	for (; dump->index <= prefix.len; dump->index++, dump->route.started = false) {
		if (!dump->route.started)
			dump->route.match = (struct te_match){
				.family = family, .dst = te_prefix_make(prefix.addr, dump->index),
			};
		cursor = dump->route;
		while ((route = te_routes_next_of_prefix(te->routes, &cursor))) {
			if (te_nl_route_dump(te, dump, &cursor.match, te_route_target(route)))
				return -EMSGSIZE;
			dump->route = cursor;
		}
		if (te_nl_mirrored_dump(te, dump, family, te_mirrored_find(te, &cursor.match)))
			return -EMSGSIZE;
	}
	return 0;
}

static bool te_match_is_listed_before(const struct te_match *a, const struct te_match *b)
{
	return (a->family - b->family ?: te_prefix_cmp(&a->dst, &b->dst)) < 0;
}

/* Merges the two tables. Of the routes of one prefix, the mirrored one comes last. */
static int te_nl_route_list_all(struct te_device *te, struct te_nl_dump *dump)
{
	struct te_mirrored_cursor theirs = dump->mirrored;
	const struct te_mirrored_route *mirrored = NULL;
	struct te_route_cursor ours = dump->route;
	const struct te_route *own;

	own = te_routes_next(te->routes, &ours);
	if (te_nl_dump_wants(dump, TE_OWNER_MIRROR))
		mirrored = te_mirrored_next(te, &theirs);
	while (own || mirrored) {
		if (!own || (mirrored && te_match_is_listed_before(&theirs.match, &ours.match))) {
			if (te_nl_mirrored_dump(te, dump, theirs.match.family, mirrored))
				return -EMSGSIZE;
			dump->mirrored = theirs;
			mirrored = te_mirrored_next(te, &theirs);
		} else {
			if (te_nl_route_dump(te, dump, &ours.match, te_route_target(own)))
				return -EMSGSIZE;
			dump->route = ours;
			own = te_routes_next(te->routes, &ours);
		}
	}
	return 0;
}

int te_nl_route_list(struct te_device *te, struct te_nl_dump *dump)
{
	struct nlattr **attrs = dump->req.attrs;

	if (attrs[TEPLANE_A_DST])
		return te_nl_route_list_prefixes(te, dump);
	if (attrs[TEPLANE_A_DST_LEN] || attrs[TEPLANE_A_COVERING])
		return te_nl_refuse(dump->req.extack, NULL, EINVAL, "The request names no prefix");
	return te_nl_route_list_all(te, dump);
}
