// SPDX-License-Identifier: GPL-2.0
#include <net/ipv6.h>

#include "attr.h"
#include "datapath/own.h"
#include "transaction/device.h"
#include "transaction/group.h"
#include "transaction/port.h"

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

struct te_device *te_nl_get_device(const struct te_nl_request *req)
{
	const struct nlattr *attr = req->attrs[TEPLANE_A_DEVICE];
	struct net_device *dev;

	if (!attr)
		return ERR_PTR(te_nl_refuse(req->extack, attr, EINVAL,
					    "The request names no device"));
	dev = __dev_get_by_index(req->net, te_txn_ifindex(req->txn, nla_get_u32(attr)));
	if (!dev || !te_device_get(dev))
		return ERR_PTR(te_nl_refuse(req->extack, attr, ENODEV, "Not a teplane device"));
	if (te_txn_device_leaves(netdev_priv(dev)))
		return ERR_PTR(te_nl_refuse(req->extack, attr, ENODEV,
					    "The batch deletes this device"));
	return netdev_priv(dev);
}

/* Gets a port that packets are routed to and from. The device stands for its bridged ports. */
struct te_port *te_nl_get_routed_port(const struct te_nl_request *req, const struct nlattr *attr)
{
	struct te_port *port;

	if (!attr)
		return ERR_PTR(te_nl_refuse(req->extack, attr, EINVAL,
					    "The request names no port"));
	port = te_txn_use_port(req->txn, req->te, nla_get_u32(attr));
	if (!port)
		return ERR_PTR(te_nl_refuse(req->extack, attr, ENXIO, "Not a port of this device"));
	if (te_txn_port_settings(port).role == TEPLANE_ROLE_BRIDGED)
		return ERR_PTR(te_nl_refuse(req->extack, attr, EINVAL,
					    "This port is bridged; name the device instead"));
	return port;
}

/* Gets a group that is to be used. */
struct te_group *te_nl_get_group(const struct te_nl_request *req, const struct nlattr *attr)
{
	return te_txn_use_group(req->txn, req->te, nla_get_u32(attr)) ?:
	       ERR_PTR(te_nl_refuse(req->extack, attr, ENOENT, "No such group"));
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

int te_nl_put_amount(struct sk_buff *msg, int packets_type, int bytes_type,
		     struct te_amount amount)
{
	return te_nl_put_u64(msg, packets_type, amount.packets) ?:
	       te_nl_put_u64(msg, bytes_type, amount.bytes);
}
