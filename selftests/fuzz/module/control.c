// SPDX-License-Identifier: GPL-2.0
/* ARP-Path's control frames, at a switch with two ports. Every station lies beyond the second. */
#include "../fuzzer.h"
#include "bridge/control.h"
#include "bridge/fanout.h"
#include "bridge/hello.h"
#include "bridge/learn.h"
#include "bridge/link.h"
#include "bridge/move.h"
#include "bridge/relay.h"
#include "bridge/repair.h"
#include "bridge/seen.h"

/* From control-format.md, and so not from the structure that the module reads by. */
enum {
	AT_SOURCE = 2, AT_DESTINATION = 8, AT_VERSION = 14, AT_VLAN = 16, AT_ORIGIN = 18,
	AT_HOPS = 28, AT_INTERVAL = 36, CONTROL_LEN = 44,
};

/* An input is these, and then a frame after its Ethernet header. */
struct settings {
	u8 tagged:1;
	u8 wrong_type:1;
	u8 host_only:1;
	u8 is_copy:1;
	u8 short_of_memory:1;
	u8 link;			/* enum teplane_link */
	u8 linear;
};

static struct net_device devs[] = {
	{ .ifindex = 1, .dev_addr = { 2, [5] = 1 } },
	{ .ifindex = 2, .dev_addr = { 2, [5] = 2 } },
	{ .ifindex = 3, .dev_addr = { 2, [5] = 3 } },
};

static struct te_stats stats;
static struct te_bridge bridge = { .id = { 2, [5] = 0xa }, .hello_ms = 1000 };
static struct te_device te = { .dev = devs, .stats = &stats, .bridge = &bridge };

static struct te_port in, onward;
static struct te_station station;
static struct settings settings;

/* What the last frame led to. */
static struct effects {
	u64 key;			/* that the tables were asked about */
	const struct net_device *sent_by;
	u8 sent[CONTROL_LEN];
} effects;

int dev_queue_xmit(struct sk_buff *skb)
{
	const struct ethhdr *eth = (const struct ethhdr *)skb->data;

	CHECK(skb->len == ETH_ZLEN && eth->h_proto == htons(TEPLANE_CONTROL_TYPE));
	CHECK(ether_addr_equal(eth->h_dest, te_control_group));
	CHECK(ether_addr_equal(eth->h_source, skb->dev->dev_addr));
	CHECK(!effects.sent_by && !bridge.lock);
	effects.sent_by = skb->dev;
	memcpy(effects.sent, eth + 1, CONTROL_LEN);
	consume_skb(skb);
	return NET_XMIT_SUCCESS;
}

void te_fanout_init(struct te_fanout *fanout, struct te_device *te, const struct te_port *except)
{
	fanout->count = except == &in ? 1 : 2;
}

struct te_port *te_fanout_next(struct te_fanout *fanout, struct te_device *te)
{
	if (!fanout->count)
		return NULL;
	return --fanout->count ? &in : &onward;
}

int te_seen_add(struct te_port *port, const struct teplane_control *control)
{
	effects.key = te_control_key(control);
	return settings.is_copy ? TEPLANE_DROP_COPY : TE_OK;
}

struct te_station *te_station_find_slow(struct te_device *te, u64 key)
{
	effects.key = key;
	station = (struct te_station){ .key = key, .port = &onward };
	return &station;
}

bool te_link_set_state(struct te_port *port, enum teplane_link state)
{
	bool changed = port->bridged.state != state;

	port->bridged.state = state;
	return changed;
}

bool te_repair_answer(struct te_device *te, u64 key, const u8 *requester)
{
	CHECK(key == effects.key);
	return false;
}

static void ignored(void)
{
}

#define IGNORED __alias("ignored")

typeof(te_learn_reply) te_learn_reply IGNORED;
typeof(te_links_wake) te_links_wake IGNORED;
typeof(te_move_forget) te_move_forget IGNORED;
typeof(te_repair_renew) te_repair_renew IGNORED;
typeof(te_station_lock) te_station_lock IGNORED;
typeof(te_station_set_port) te_station_set_port IGNORED;

static u64 field(const u8 *frame, unsigned int at, unsigned int len)
{
	u64 value = 0;

	while (len--)
		value = value << 8 | frame[at++];
	return value;
}

static u64 key_of(const u8 *frame)
{
	bool reply = field(frame, 0, 2) == TEPLANE_CONTROL_REPLY;

	return field(frame, AT_VLAN, 2) << TE_KEY_VLAN_SHIFT |
	       field(frame, reply ? AT_SOURCE : AT_DESTINATION, ETH_ALEN);
}

static bool is_station(u64 addr)
{
	return addr << 16 && !(addr & BIT_ULL(40));
}

static bool is_well_formed(const u8 *frame, size_t len)
{
	if (len < CONTROL_LEN || frame[AT_VERSION] != 1 || !frame[AT_HOPS])
		return false;
	if (field(frame, 0, 2) == TEPLANE_CONTROL_HELLO)
		return is_station(field(frame, AT_ORIGIN, ETH_ALEN)) &&
		       field(frame, AT_INTERVAL, 4) >= TEPLANE_MIN_HELLO_TIME &&
		       field(frame, AT_INTERVAL, 4) <= TEPLANE_MAX_HELLO_TIME;
	return field(frame, 0, 2) - 1 < TEPLANE_CONTROL_FORGET && is_station(key_of(frame)) &&
	       field(frame, AT_VLAN, 2) < 2 * TEPLANE_VLAN_SERVICE;
}

static void check_relayed(const u8 *frame)
{
	CHECK(effects.key == key_of(frame));
	if (!effects.sent_by)
		return;
	CHECK(effects.sent_by == onward.dev && effects.sent[AT_HOPS]);
	effects.sent[AT_HOPS]++;
	CHECK(!memcmp(effects.sent, frame, CONTROL_LEN));
}

static void receive(const u8 *frame, size_t len)
{
	bool sound = is_well_formed(frame, len) && !settings.tagged && !settings.wrong_type;
	bool from_switch = te_link_is_switch(&in.bridged);
	struct sk_buff *skb;
	int verdict;

	skb = skb_make(frame, len, ETH_HLEN, min_t(size_t, settings.linear, len), true);
	skb->protocol = htons(TEPLANE_CONTROL_TYPE + settings.wrong_type);
	skb->vlan_proto = settings.tagged ? htons(ETH_P_8021Q) : 0;
	effects = (struct effects){};
	skb_heap.fail_in = settings.short_of_memory;
	verdict = te_control_receive(&in, skb);
	skb_heap.fail_in = 0;
	consume_skb(skb);

	CHECK(!skb_heap.live && !bridge.lock);
	CHECK(sound ? verdict != TEPLANE_DROP_BAD_CONTROL : verdict && !effects.sent_by);
	if (sound && field(frame, 0, 2) == TEPLANE_CONTROL_HELLO)
		CHECK(!effects.sent_by ||
		      (effects.sent_by == in.dev && is_well_formed(effects.sent, CONTROL_LEN)));
	else if (sound && from_switch)
		check_relayed(frame);
	else
		CHECK(verdict && !effects.key);
}

/* A frame that is written about the same stations reads back as being about them. */
static void check_written(const u8 *frame)
{
	u16 op = field(frame, 0, 2);
	struct teplane_control control;
	u8 written[CONTROL_LEN];

	te_control_init(&te, &control, op, key_of(frame),
			frame + (op == TEPLANE_CONTROL_REPLY ? AT_DESTINATION : AT_SOURCE));
	te_control_number(&te, &control);
	effects = (struct effects){};
	te_control_send(&onward, &control);
	memcpy(written, effects.sent, CONTROL_LEN);
	CHECK(!memcmp(written, frame, AT_VERSION) && key_of(written) == key_of(frame));
	CHECK(ether_addr_equal(written + AT_ORIGIN, bridge.id));
	CHECK(is_well_formed(written, CONTROL_LEN));
	receive(written, CONTROL_LEN);
}

static struct te_port make_port(struct net_device *dev, enum teplane_link state)
{
	return (struct te_port){
		.te = &te, .dev = dev, .lower = dev, .up = true,
		.bridged = { .state = state, .peer = { 2, [5] = 0xb } },
	};
}

int fuzz_input(const u8 *data, size_t size)
{
	const u8 *frame = data + sizeof(settings);

	if (size < sizeof(settings))
		return 0;
	memcpy(&settings, data, sizeof(settings));
	size -= sizeof(settings);
	jiffies = 100 * HZ;
	in = make_port(&devs[1], settings.link % __TEPLANE_LINK_COUNT);
	in.bridged.host_only = settings.host_only;
	onward = make_port(&devs[2], TEPLANE_LINK_SWITCH);

	receive(frame, size);
	if (is_well_formed(frame, size) && field(frame, 0, 2) != TEPLANE_CONTROL_HELLO)
		check_written(frame);
	return 0;
}
