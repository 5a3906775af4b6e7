// SPDX-License-Identifier: GPL-2.0
#include <net/ipv6.h>

#include "attr.h"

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

static int te_nl_get_source(struct genl_info *info, struct te_match *match)
{
	const struct nlattr *src = info->attrs[TEPLANE_A_SRC];
	const struct nlattr *len = info->attrs[TEPLANE_A_SRC_LEN];
	int family;

	if (!src)
		return len ? te_nl_refuse(info->extack, len, EINVAL, "A length but no source") : 0;
	family = te_nl_get_prefix(src, len, &match->src, info->extack);
	if (family < 0)
		return family;
	if (family != match->family)
		return te_nl_refuse(info->extack, src, EINVAL,
				    "Source and destination are of different families");
	return 0;
}

static int te_nl_get_match(struct te_device *te, struct genl_info *info, struct te_match *match)
{
	struct nlattr **attrs = info->attrs;
	int family;

	if (!attrs[TEPLANE_A_DST])
		return te_nl_refuse(info->extack, NULL, EINVAL, "The request names no prefix");
	*match = (struct te_match){
		.iif = te_nl_get_u32(attrs[TEPLANE_A_IIF], 0),
		.dscp = te_nl_get_u32(attrs[TEPLANE_A_DSCP], TE_DSCP_ANY),
		.metric = te_nl_get_u32(attrs[TEPLANE_A_METRIC], 0),
	};
	family = te_nl_get_prefix(attrs[TEPLANE_A_DST], attrs[TEPLANE_A_DST_LEN], &match->dst,
				  info->extack);
	if (family < 0)
		return family;
	match->family = family;

	if (attrs[TEPLANE_A_IIF]) {
		struct te_port *port;

		port = te_nl_get_routed_port(te, attrs[TEPLANE_A_IIF], info->extack);
		if (IS_ERR(port))
			return PTR_ERR(port);
	}
	return te_nl_get_source(info, match);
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

int te_nl_route_set(struct te_device *te, struct genl_info *info)
{
	const struct nlattr *dst = info->attrs[TEPLANE_A_DST];
	struct te_target target;
	struct te_match match;
	struct te_route *old;
	int err;

	err = te_nl_get_match(te, info, &match);
	if (err)
		return err;
	if (te_match_is_for_link(&match))
		return te_nl_refuse(info->extack, dst, EINVAL,
				    "Link-local multicast groups are never routed");
	old = te_routes_find(te->routes, &match);
	if (old && info->genlhdr->cmd == TEPLANE_CMD_ROUTE_ADD)
		return te_nl_refuse(info->extack, dst, EEXIST,
				    "Route exists; use replace to change it");
	err = old ? te_nl_check_owner(info, old->owner) : 0;
	if (err)
		return err;

	err = te_nl_get_target(te, info, match.family == TE_IPV4 ? TE_INPUT_IPV4 : TE_INPUT_IPV6,
			       old ? old->hops : (struct te_hopref){}, &target);
	if (err || te_nl_only_checks(info))
		return err;
	return te_routes_set(te->routes, &match, target, info->extack);
}

int te_nl_route_del(struct te_device *te, struct genl_info *info)
{
	const struct te_route *route;
	struct te_match match;
	int err;

	err = te_nl_get_match(te, info, &match);
	if (err)
		return err;
	route = te_routes_find(te->routes, &match);
	if (route) {
		err = te_nl_check_owner(info, route->owner);
		if (!err)
			te_routes_del(te->routes, &match);
		return err;
	}
	match.mirrored = true;
	if (te_routes_find(te->routes, &match))
		return te_nl_refuse(info->extack, info->attrs[TEPLANE_A_DST], ENOENT,
				    "This route mirrors the kernel's; delete that one with ip route");
	return te_nl_refuse(info->extack, info->attrs[TEPLANE_A_DST], ENOENT,
			    "No such route; from, iif, dscp and metric must match too");
}

static bool te_route_has_owner(const struct te_route *route, void *owner)
{
	return route->owner == *(u32 *)owner;
}

int te_nl_route_flush(struct te_device *te, struct genl_info *info)
{
	u32 owner = te_nl_get_u32(info->attrs[TEPLANE_A_OWNER], TEPLANE_OWNER_STATIC);

	te_routes_flush(te->routes, te_route_has_owner, &owner);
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

int te_nl_route_list(struct te_device *te, struct te_nl_dump *dump)
{
	const struct nlattr *owner = dump->attrs[TEPLANE_A_OWNER];
	struct te_route_cursor cursor = dump->route;
	const struct te_route *route;

	for (; (route = te_routes_next(te->routes, &cursor)); dump->route = cursor) {
		void *header;

		cond_resched();
		if (owner && te_owner_as_listed(route->owner) != nla_get_u32(owner))
			continue;
		header = te_nl_begin(dump, te);
		if (!header || te_nl_end(dump, header,
					 te_nl_put_match(dump->msg, &cursor.match) ||
					 te_nl_put_target(dump->msg, te_route_target(route))))
			return -EMSGSIZE;
	}
	return 0;
}
