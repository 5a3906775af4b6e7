/* SPDX-License-Identifier: GPL-2.0 */
/* A socket buffer that allows only what the kernel promises. skbuff.c says how. */
#ifndef _TE_STUB_SKBUFF_H
#define _TE_STUB_SKBUFF_H

#include <linux/kernel.h>

#define GFP_ATOMIC		0
#define __GFP_NOWARN		0
#define SKB_GSO_CB_OFFSET	32

enum { CHECKSUM_NONE, CHECKSUM_PARTIAL };

enum {
	SKB_GSO_TCPV4		= BIT(0),
	SKB_GSO_TCPV6		= BIT(1),
	SKB_GSO_UDP_L4		= BIT(2),
	SKB_GSO_UDP		= BIT(3),
	SKB_GSO_FRAGLIST	= BIT(4),
	SKB_GSO_IPXIP6		= BIT(5),
	SKB_GSO_DODGY		= BIT(6),
	SKB_GSO_TCP_ECN		= BIT(7),
	SKB_GSO_TCP_FIXEDID_INNER = BIT(8),
	SKB_GSO_TCP_ACCECN	= BIT(9),
};

enum skb_drop_reason {
	SKB_DROP_REASON_NOT_SPECIFIED = 1,
	SKB_DROP_REASON_DEV_READY,
	SKB_DROP_REASON_FULL_RING,
	SKB_DROP_REASON_INVALID_PROTO,
	SKB_DROP_REASON_IP_CSUM,
	SKB_DROP_REASON_IP_INADDRERRORS,
	SKB_DROP_REASON_IP_INHDR,
	SKB_DROP_REASON_IP_INNOROUTES,
	SKB_DROP_REASON_IP_OUTNOROUTES,
	SKB_DROP_REASON_IP_RPFILTER,
	SKB_DROP_REASON_NEIGH_FAILED,
	SKB_DROP_REASON_NEIGH_QUEUEFULL,
	SKB_DROP_REASON_NOMEM,
	SKB_DROP_REASON_PKT_TOO_BIG,
	SKB_DROP_REASON_SKB_GSO_SEG,
};

#define kfree_skb_reason(skb, reason) ((void)(reason), kfree_skb(skb))

struct skb_shared_info {
	unsigned int gso_type;
	u16 gso_size, gso_segs;
};

struct sk_buff {
	u8 *head, *data;
	unsigned int len, data_len, end;
	u16 mac_header, network_header, transport_header, inner_network_header, csum_start;

	struct sk_buff *next;
	struct net_device *dev;
	void (*destructor)(struct sk_buff *skb);
	int skb_iif;
	u32 priority, hash;
	__be16 protocol, inner_protocol, vlan_proto;
	u16 vlan_tci, mac_len;
	u8 pkt_type, ip_summed;
	bool encapsulation, l4_hash;
	char cb[48];

	struct skb_shared_info shared;
	u8 *paged;			/* the last @data_len bytes */
	u8 *clone;			/* what a clone sees from @head to @end, if there is one */
};

/* What the test sets and reads. */
extern struct skb_heap {
	unsigned int live;		/* buffers */
	unsigned int fail_in;		/* 1 fails the next allocation, and 0 none */
	u8 junk;			/* what fresh memory holds */
} skb_heap;

struct sk_buff *skb_make(const u8 *bytes, unsigned int len, unsigned int headroom,
			 unsigned int linear, bool cloned);

struct sk_buff *alloc_skb(unsigned int size, int flags);
void kfree_skb(struct sk_buff *skb);
void kfree_skb_list(struct sk_buff *skb);
void skb_reserve(struct sk_buff *skb, unsigned int len);
void *skb_put(struct sk_buff *skb, unsigned int len);
void *skb_push(struct sk_buff *skb, unsigned int len);
void *__skb_pull(struct sk_buff *skb, unsigned int len);
void __skb_trim(struct sk_buff *skb, unsigned int len);
int pskb_trim_rcsum(struct sk_buff *skb, unsigned int len);
int __skb_put_padto(struct sk_buff *skb, unsigned int len, bool free_on_error);
bool pskb_may_pull(struct sk_buff *skb, unsigned int len);
int skb_cow(struct sk_buff *skb, unsigned int headroom);
int skb_copy_bits(const struct sk_buff *skb, int offset, void *to, int len);
void *skb_header_pointer(const struct sk_buff *skb, int offset, int len, void *buffer);

#define consume_skb			kfree_skb
#define __skb_push			skb_push
#define skb_put_zero(skb, len)		memset(skb_put(skb, len), 0, len)
#define skb_trim(skb, to)		((to) < (skb)->len ? __skb_trim(skb, to) : (void)0)
#define skb_cow_head			skb_cow
#define skb_linearize(skb)		(pskb_may_pull(skb, (skb)->len) ? 0 : -ENOMEM)

#define skb_headlen(skb)		((skb)->len - (skb)->data_len)
#define skb_headroom(skb)		((unsigned int)((skb)->data - (skb)->head))
#define skb_cloned(skb)			(!!(skb)->clone)
#define skb_shinfo(skb)			(&(skb)->shared)
#define skb_is_gso(skb)			(!!skb_shinfo(skb)->gso_size)
#define skb_is_gso_tcp(skb) \
	(skb_shinfo(skb)->gso_type & (SKB_GSO_TCPV4 | SKB_GSO_TCPV6))
#define skb_warn_if_lro(skb)		(skb_is_gso(skb) && !skb_shinfo(skb)->gso_type)
#define skb_vlan_tag_present(skb)	(!!(skb)->vlan_proto)
#define skb_vlan_tag_get_id(skb)	((skb)->vlan_tci & VLAN_VID_MASK)
#define skb_mark_not_on_list(skb)	((skb)->next = NULL)
#define __skb_set_sw_hash(skb, to, l4)	((skb)->hash = (to), (skb)->l4_hash = (l4))
#define skb_clear_hash(skb)		__skb_set_sw_hash(skb, 0, false)

#define skb_mac_header(skb)		((skb)->head + (skb)->mac_header)
#define skb_network_header(skb)		((skb)->head + (skb)->network_header)
#define skb_checksum_start_offset(skb)	((skb)->csum_start - (int)skb_headroom(skb))
#define skb_inner_network_offset(skb)	((skb)->inner_network_header - (int)skb_headroom(skb))
#define skb_set_mac_header(skb, at)	((skb)->mac_header = skb_headroom(skb) + (at))
#define skb_set_transport_header(skb, at) ((skb)->transport_header = skb_headroom(skb) + (at))
#define skb_reset_transport_header(skb)	skb_set_transport_header(skb, 0)
#define skb_reset_network_header(skb)	((skb)->network_header = skb_headroom(skb))

/* No buffer has a second user or a list of fragments, and none can be segmented or held. */
#define __skb_queue_head_init(queue)	((void)(queue))
#define __skb_dequeue(queue)		NULL
#define skb_gso_reset(skb)
#define skb_shared(skb)			false
#define skb_share_check(skb, flags)	(skb)
#define skb_clone(skb, flags)		NULL
#define skb_frags_readable(skb)		true
#define skb_has_frag_list(skb)		false
#define skb_walk_frags(skb, member)	for ((member) = NULL; (member); (member) = NULL)
#define skb_gso_segment(skb, features)	ERR_PTR(-EINVAL)
#define skb_gso_validate_network_len(skb, mtu) (skb_shinfo(skb)->gso_size <= (mtu))
#define skb_list_walk_safe(first, skb, following) \
	for ((skb) = (first); (skb) && ((following) = (skb)->next, true); (skb) = (following))

/* These are about state that it does not have. */
#define __vlan_hwaccel_clear_tag(skb)
#define skb_clear_tstamp(skb)
#define skb_dst_drop(skb)
#define skb_dst_set(skb, dst)
#define skb_forward_csum(skb)
#define skb_orphan(skb)
#define skb_reset_mac_len(skb)
#define skb_set_inner_ipproto(skb, proto)

#endif
