// SPDX-License-Identifier: GPL-2.0
#include "datapath/icmp.h"
#include "datapath/loop.h"
#include "outcome.h"
#include "router.h"

#define ICMP4_MAX_LEN 576

struct outcome outcome;

static void note_packet(u64 *digest, struct sk_buff *skb)
{
	u64 *words = calloc(skb->len / sizeof(*words) + 1, sizeof(*words));
	unsigned int i;

	CHECK(skb_network_header(skb) == skb->data);
	skb_copy_bits(skb, 0, words, skb->len);
	*digest = te_hash_mix(*digest, (u64)skb->protocol << 32 | skb->len);
	for (i = 0; i <= skb->len / sizeof(*words); i++)
		*digest = te_hash_mix(*digest, words[i]);
	free(words);
	consume_skb(skb);
}

void outcome_note_hash(u32 hash)
{
	outcome.hashes = te_hash_mix(outcome.hashes + 1, hash);
}

static void check_header(const struct sk_buff *skb)
{
	const struct ipv6hdr *ip6h = te_ipv6_header(skb);
	const struct iphdr *iph = te_ipv4_header(skb);

	if (te_skb_is_ipv6(skb)) {
		CHECK(ip6h->version == 6);
		CHECK(skb_is_gso(skb) || sizeof(*ip6h) + ntohs(ip6h->payload_len) == skb->len);
	} else {
		CHECK(iph->version == 4 && iph->ihl >= 5 && iph->ihl * 4 <= skb->len);
		CHECK(!ip_fast_csum(iph, iph->ihl));
		CHECK(skb_is_gso(skb) || ntohs(iph->tot_len) == skb->len);
	}
}

int dev_queue_xmit(struct sk_buff *skb)
{
	struct te_stack stack;

	CHECK(((struct ethhdr *)skb->data)->h_proto == skb->protocol);
	__skb_pull(skb, ETH_HLEN);
	check_header(skb);
	CHECK(skb_is_gso(skb) || skb->len <= skb->dev->mtu);
	if (te_skb_is_ipv6(skb) && te_port_is_core(&router.out))
		CHECK(te_ipv6_label(skb) ? !te_stack_read(skb, 0, &stack) :
					   !te_stack_is_present(skb));
	outcome_note_hash(skb->hash);
	note_packet(&outcome.sent, skb);
	return NET_XMIT_SUCCESS;
}

bool te_icmp_route(struct te_device *te, struct sk_buff *error, const struct te_error *about)
{
	unsigned int header_len = te_header_len(false);
	struct te_error read = {};

	check_header(error);
	if (te_skb_is_ipv6(error))
		CHECK(te_icmp_read(error, &read) >= (int)sizeof(struct ipv6hdr));
	else
		CHECK(error->len <= ICMP4_MAX_LEN &&
		      !ip_compute_csum(error->data + header_len, error->len - header_len));
	note_packet(&outcome.errors, error);
	return !router.input->is.no_way_back;
}

void outcome_receive(struct sk_buff *skb)
{
	if (te_receive(&skb) == RX_HANDLER_PASS)
		note_packet(&outcome.passed, skb);
}

static struct outcome outcome_of(const struct input *input, outcome_stage_t *stage, bool plain)
{
	struct sk_buff *skb = input_skb(input, plain);

	router_set_up(input);
	outcome = (struct outcome){};
	skb->dev = router.in.dev;
	skb->skb_iif = skb->dev->ifindex;
	stage(skb);
	CHECK(!skb_heap.live);
	return outcome;
}

void outcome_compare(const struct input *input, outcome_stage_t *stage)
{
	struct outcome plain = outcome_of(input, stage, true);
	struct outcome shaped = outcome_of(input, stage, false);

	if (input->is.short_of_memory && !skb_heap.fail_in)
		return;
	CHECK(!memcmp(&plain.stats, &shaped.stats, sizeof(plain.stats)));
	CHECK(plain.hashes == shaped.hashes);
	CHECK(plain.sent == shaped.sent);
	CHECK(plain.errors == shaped.errors);
	CHECK(plain.passed == shaped.passed);
}
