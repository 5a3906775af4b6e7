// SPDX-License-Identifier: GPL-2.0
#include <net/ipv6.h>

#include "attr.h"

/* Returns the enum te_family of the address in @attr, or a negative error. */
int te_nl_get_family(const struct nlattr *attr, struct netlink_ext_ack *extack)
{
	if (nla_len(attr) == sizeof(__be32))
		return TE_IPV4;
	if (nla_len(attr) != sizeof(struct in6_addr))
		return te_nl_refuse(extack, attr, EINVAL, "An address is 4 or 16 bytes long");
	if (!ipv6_mod_enabled())
		return te_nl_refuse(extack, attr, EAFNOSUPPORT, "IPv6 is disabled in this kernel");
	return TE_IPV6;
}

static struct te_port *te_nl_find_port(struct te_device *te, const struct nlattr *attr,
				       struct netlink_ext_ack *extack)
{
	if (!attr)
		return ERR_PTR(te_nl_refuse(extack, attr, EINVAL, "The request names no port"));
	return te_port_find(te, nla_get_u32(attr)) ?:
	       ERR_PTR(te_nl_refuse(extack, attr, ENXIO, "Not a port of this device"));
}

struct te_port *te_nl_get_port(struct te_device *te, const struct nlattr *attr,
			       struct netlink_ext_ack *extack)
{
	struct te_port *port = te_nl_find_port(te, attr, extack);

	if (port == te->self)
		return ERR_PTR(te_nl_refuse(extack, attr, EINVAL,
					    "This is the device itself; name one of its ports"));
	return port;
}

/* Gets a port that packets are routed to and from. The device stands for its bridged ports. */
struct te_port *te_nl_get_routed_port(struct te_device *te, const struct nlattr *attr,
				      struct netlink_ext_ack *extack)
{
	struct te_port *port = te_nl_find_port(te, attr, extack);

	if (!IS_ERR(port) && te_port_is_bridged(port))
		return ERR_PTR(te_nl_refuse(extack, attr, EINVAL,
					    "This port is bridged; name the device instead"));
	return port;
}

struct te_group *te_nl_get_group(struct te_device *te, const struct nlattr *attr,
				 struct netlink_ext_ack *extack)
{
	if (!attr)
		return ERR_PTR(te_nl_refuse(extack, attr, EINVAL, "The request names no group"));
	return xa_load(&te->groups, nla_get_u32(attr)) ?:
	       ERR_PTR(te_nl_refuse(extack, attr, ENOENT, "No such group"));
}

/* Returns the label, or a negative error. */
int te_nl_get_label(const struct nlattr *attr, struct netlink_ext_ack *extack)
{
	if (!attr)
		return te_nl_refuse(extack, attr, EINVAL, "The request names no label");
	if (!nla_get_u32(attr) || nla_get_u32(attr) > TEPLANE_MAX_LABEL)
		return te_nl_refuse(extack, attr, ERANGE,
				    "A label is 1 to " __stringify(TEPLANE_MAX_LABEL));
	return nla_get_u32(attr);
}

int te_nl_put_addr(struct sk_buff *msg, int type, enum te_family family, struct te_addr addr)
{
	__be64 words[2] = { cpu_to_be64(addr.hi), cpu_to_be64(addr.lo) };

	return nla_put(msg, type, te_family_bits(family) / BITS_PER_BYTE, words);
}

int te_nl_put_traffic(struct sk_buff *msg, int packets_type, int bytes_type,
		      const struct te_traffic __percpu *traffic)
{
	struct te_amount sum = te_traffic_sum(traffic);

	return te_nl_put_u64(msg, packets_type, sum.packets) ?:
	       te_nl_put_u64(msg, bytes_type, sum.bytes);
}
