/* SPDX-License-Identifier: GPL-2.0 */
/* The module is written for the newest Linux. This header, which Kbuild puts
 * before every file, fills in what older kernels lack.
 */
#ifndef _TE_COMPAT_H
#define _TE_COMPAT_H

#include <linux/ip.h>
#include <linux/netdevice.h>
#include <linux/slab.h>
#include <linux/version.h>
#include <net/genetlink.h>
#include <net/inet_dscp.h>
#include <net/rtnetlink.h>

#if !IS_ENABLED(CONFIG_IPV6) || !IS_ENABLED(CONFIG_INET) || !IS_ENABLED(CONFIG_NETFILTER_INGRESS)
#error "teplane needs CONFIG_INET, CONFIG_IPV6, CONFIG_NETFILTER and CONFIG_NETFILTER_INGRESS"
#endif

/* The packet path relies on disabled bottom halves to keep other tasks away from a CPU's data. No
 * header shows whether PREEMPT_RT still guarantees that, so this tests the version.
 */
#if defined(CONFIG_PREEMPT_RT) && !defined(CONFIG_PREEMPT_RT_NEEDS_BH_LOCK) && \
	LINUX_VERSION_CODE >= KERNEL_VERSION(6, 18, 0)
#error "With CONFIG_PREEMPT_RT, teplane needs CONFIG_PREEMPT_RT_NEEDS_BH_LOCK"
#endif

#ifdef TE_HAVE_LINUX_UNALIGNED_H
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#ifdef TE_HAVE_NET_GSO_H
#include <net/gso.h>
#endif

#ifndef TE_HAVE_SOCKADDR_UNSIZED
#define sockaddr_unsized sockaddr
#endif

#ifndef TE_HAVE_SYSTEM_DFL_WQ
#define system_dfl_wq system_unbound_wq
#endif

#ifndef TE_HAVE_NETIF_GET_LINK_KSETTINGS
#define netif_get_link_ksettings __ethtool_get_link_ksettings
#endif

#ifndef TE_HAVE_CONFIGURE_LINK_PORTID
#define rtnl_configure_link(dev, ifm, portid, nlh) rtnl_configure_link(dev, ifm)
#endif

#ifndef TE_HAVE_SKB_FRAGS_READABLE
#define skb_frags_readable(skb) true
#endif

#ifdef TE_HAVE_IPV6_STUB_FRAGMENT
#include <net/ipv6_stubs.h>
#define te_compat_ip6_fragment ipv6_stub->ipv6_fragment
#else
#define te_compat_ip6_fragment ip6_fragment
#endif

/* Every kernel exports this, and declares it only in a private header. */
void nf_queue_nf_hook_drop(struct net *net);

#ifndef TE_HAVE_ACCECN
#define SKB_GSO_TCP_ACCECN 0
#endif

#ifndef TE_HAVE_FIXEDID_INNER
#define SKB_GSO_TCP_FIXEDID_INNER 0
#endif

/* A stable kernel may have backported only some of these. */
#ifndef kmalloc_obj
#define kmalloc_obj(obj, gfp) kmalloc(sizeof(obj), gfp)
#endif
#ifndef kzalloc_obj
#define kzalloc_obj(obj, gfp) kzalloc(sizeof(obj), gfp)
#endif
#ifndef kvzalloc_obj
#define kvzalloc_obj(obj, gfp) kvzalloc(sizeof(obj), gfp)
#endif
#ifndef kvmalloc_objs
#define kvmalloc_objs(obj, count, gfp) kvmalloc_array(count, sizeof(obj), gfp)
#endif
#ifndef kvzalloc_objs
#define kvzalloc_objs(obj, count, gfp) kvcalloc(count, sizeof(obj), gfp)
#endif

#ifndef __uninitialized
#define __uninitialized
#endif

#ifndef __flatten
#define __flatten __attribute__((__flatten__))
#endif

#ifndef GENL_MCAST_CAP_NET_ADMIN
#define GENL_MCAST_CAP_NET_ADMIN GENL_UNS_ADMIN_PERM
#endif

static inline struct nlattr **te_compat_dump_attrs(struct netlink_callback *cb)
{
#ifdef TE_HAVE_GENL_INFO_DUMP
	return genl_info_dump(cb)->attrs;
#else
	return genl_dumpit_info(cb)->attrs;
#endif
}

static inline void te_compat_flow_set_dscp(struct flowi4 *flow, const struct iphdr *iph)
{
#ifdef flowi4_dscp
	flow->flowi4_dscp = inet_dsfield_to_dscp(iph->tos);
#elif defined(TE_HAVE_FIB_DSCP_MATCH)
	flow->flowi4_tos = iph->tos & INET_DSCP_MASK;
#else
	flow->flowi4_tos = iph->tos & IPTOS_TOS_MASK & INET_DSCP_MASK;
#endif
}

static inline void te_compat_set_lltx_netns_local(struct net_device *dev)
{
#ifdef NETIF_F_LLTX
	dev->features |= NETIF_F_LLTX | NETIF_F_NETNS_LOCAL;
#else
	dev->lltx = true;
#ifdef TE_HAVE_NETNS_IMMUTABLE
	dev->netns_immutable = true;
#else
	dev->netns_local = true;
#endif
#endif
}

#endif
