/* SPDX-License-Identifier: GPL-2.0 */
/* libteplane configures the teplane module and reads its tables. libteplane(3) is its manual.
 *
 * A function that returns int returns 0, or minus an errno value, and teplane_error() then says
 * more. Interfaces are given by index. Units and ranges are those of <teplane.h>.
 *
 * Start each structure as all zeros: a zero is the default, and @reserved must stay zero. Fields
 * marked "read" are filled in by listings and events, and are ignored in a change.
 */
#ifndef LIBTEPLANE_H
#define LIBTEPLANE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <teplane.h>

#ifdef __cplusplus
extern "C" {
#endif

/* An address in network order. With @len, it is a prefix. Where only an address is wanted, @len is
 * ignored, and is read back as 32 or 128.
 */
struct teplane_address {
	uint8_t bytes[16];
	uint16_t size; /* 4 or 16, or 0 for no address */
	uint16_t len;
};

struct teplane_traffic {
	uint64_t packets, bytes;
};

/* The bits of a @given field, which says which of the settings beside it have a value. */
enum teplane_given {
	/* struct teplane_policy */
	TEPLANE_GIVEN_ALGO = 1 << 0,
	TEPLANE_GIVEN_HASH = 1 << 1,
	TEPLANE_GIVEN_GAP = 1 << 2,
	TEPLANE_GIVEN_LIMIT = 1 << 3,
	TEPLANE_GIVEN_BLOCK = 1 << 4,
	TEPLANE_GIVEN_CONGESTION = 1 << 5,
	TEPLANE_GIVEN_MEAN = 1 << 6,
	TEPLANE_GIVEN_ALPHA = 1 << 7,
	TEPLANE_GIVEN_INTERVAL = 1 << 8,
	/* struct teplane_device */
	TEPLANE_GIVEN_HASH_SEED = 1 << 9,
	TEPLANE_GIVEN_LOCK_TIME = 1 << 10,
	TEPLANE_GIVEN_AGEING_TIME = 1 << 11,
	TEPLANE_GIVEN_HELLO_TIME = 1 << 12,
	TEPLANE_GIVEN_MAX_STATIONS = 1 << 13,
	TEPLANE_GIVEN_FOLLOW_KERNEL = 1 << 14,
	TEPLANE_GIVEN_NETFILTER = 1 << 18,
	/* struct teplane_port */
	TEPLANE_GIVEN_ROLE = 1 << 15,
	TEPLANE_GIVEN_RATE = 1 << 16,
	TEPLANE_GIVEN_HOST_ONLY = 1 << 17,
};

/* How a next hop is picked. As in a device and a port, a setting that is not 0 counts as given, so
 * only a 0 that must be sent needs its bit.
 */
struct teplane_policy {
	uint32_t given;
	enum teplane_algo algo;
	enum teplane_hash hash;
	uint32_t gap, limit, block, congestion, mean, alpha, interval;
	uint32_t reserved[6];
};

struct teplane_device {
	uint32_t ifindex;
	char name[16];
	uint32_t given;
	uint32_t hash_seed, lock_time, ageing_time, hello_time, max_stations, follow_kernel;
	struct teplane_policy policy; /* of the mirrored routes */

	/* read */
	enum teplane_mirror mirror_ipv4, mirror_ipv6;
	uint32_t generation;
	uint8_t switch_id[6];

	enum teplane_netfilter netfilter;

	/* read */
	uint32_t vrf;  /* 0 unless the ports are in one */
	bool firewall; /* in listings only: the namespace has hooks on the forwarding path */
	uint32_t reserved[29];
};

struct teplane_port {
	uint32_t device, ifindex;
	uint32_t given;
	enum teplane_role role;
	uint64_t rate;
	uint32_t host_only;

	/* read */
	char name[16]; /* in events only */
	bool dead;
	bool has_peer;
	uint8_t peer[6];
	enum teplane_link link; /* if it is bridged */
	uint32_t rtt;		/* if @link is TEPLANE_LINK_SWITCH */
	uint64_t capacity;
	struct teplane_traffic rx, tx;
	uint32_t reserved[16];
};

struct teplane_operation {
	enum teplane_op kind;
	uint32_t label;
	struct teplane_address src, dst; /* of a gpt push */
	uint32_t reserved[4];
};

/* It has a @group, or else operations, a @port or both. */
struct teplane_nexthop {
	const struct teplane_operation *ops;
	uint32_t op_count;
	uint32_t port;
	struct teplane_address via;
	uint32_t group;
	uint64_t rate;
	uint32_t weight; /* 0 is taken as 1 */
	bool backup;

	/* read */
	bool dead;
	bool measured; /* the next four are valid */
	bool reported;
	uint32_t load, share;
	uint64_t capacity;
	struct teplane_traffic tx;
	uint32_t reserved[8];
};

struct teplane_nexthops {
	struct teplane_policy policy;
	const struct teplane_nexthop *at;
	uint32_t count;
	uint32_t shared_set; /* read; 0 unless mirrored routes share these next hops */
};

struct teplane_group {
	uint32_t device, id;
	uint32_t owner;
	struct teplane_nexthops hops;
	uint32_t reserved[8];
};

/* It has a @group, @hops, or an @action that does not forward. */
struct teplane_target {
	enum teplane_action action;
	uint32_t group;
	struct teplane_nexthops hops;
};

struct teplane_match {
	struct teplane_address dst, src;
	uint32_t iif;
	uint32_t metric;
	bool has_dscp;
	uint8_t dscp;
	uint32_t reserved[4];
};

struct teplane_route {
	uint32_t device;
	uint32_t owner;
	struct teplane_match match;
	struct teplane_target target;

	/* read */
	bool mirrored;
	enum teplane_unmirrored unmirrored; /* why a mirrored route's action is the stack */
	uint32_t reserved[7];
};

struct teplane_label {
	uint32_t device, label;
	uint32_t owner;
	struct teplane_target target;
	struct teplane_traffic rx; /* read */
	uint32_t reserved[8];
};

/* The structures from here to struct teplane_event are only ever filled in by the library, and may
 * grow at their ends.
 */
struct teplane_station {
	uint32_t device, port;
	uint32_t vlan; /* as in <teplane_wire.h> */
	uint32_t age;
	uint8_t mac[6];
	bool locked;
};

struct teplane_stats {
	uint32_t device;
	uint32_t stations, groups, routes, mirrored_routes, labels;
	uint64_t icmp_sent, icmp_limited, requests, replies, unanswered, loops;
	const uint64_t *drops; /* indexed by enum teplane_drop, which a later module may extend */
	size_t drop_count;
};

struct teplane_trace_step {
	enum teplane_step step;
	uint32_t depth;
	const struct teplane_route *route; /* ROUTE; its target has no @hops */
	const struct teplane_label *label; /* LABEL; likewise */
	const struct teplane_nexthop *hop; /* CHOICE, unless none is alive; FORWARD */
	struct teplane_policy policy;	   /* CHOICE */
	uint32_t flow_hash;		   /* CHOICE */
	bool varies;			   /* CHOICE */
	uint32_t out_label;		   /* FORWARD; 0 for none */
	uint32_t hop_limit, length;	   /* FORWARD */
	uint32_t mtu;			   /* FORWARD or DROP, if the packet is too big */
	enum teplane_cause cause;	   /* STACK */
	enum teplane_drop drop;		   /* DROP */
	bool netfilter;			   /* FORWARD: the packet would pass netfilter */
};

struct teplane_error {
	int code;	     /* an errno value */
	const char *message; /* the kernel's, else the library's; never NULL */
	long request;	     /* the place in its batch of the change at fault, from 0; or -1 */

	/* The attribute at fault, or TEPLANE_A_UNSPEC, and its value. */
	enum teplane_attr attr;
	bool in_operation;
	uint32_t number;
	struct teplane_address address;

	int owner;	/* in a batch, of the entry that TEPLANE_OWN_ONLY has protected; or -1 */
	bool committed; /* the batch has been made, and only the listing of its changes failed */
};

struct teplane_packet;

struct teplane_event {
	enum teplane_cmd cmd; /* a TEPLANE_CMD_*_NTF */
	uint32_t device;
	union {
		const struct teplane_device *device;
		const struct teplane_port *port;
		const struct teplane_group *group;
		const struct teplane_route *route;
		const struct teplane_label *label;
		const struct teplane_nexthop *hop;
		const struct teplane_station *station; /* of a repair */
		const struct teplane_packet *packet;
	} of;
	enum teplane_repair repair;
};

/* A packet to trace, or one that has met a notify target. */
struct teplane_packet {
	uint32_t device, iif;
	struct teplane_address src, dst;
	uint32_t dscp;
	uint32_t label; /* read: that of a notify label, or 0 */

	/* For a trace. @proto and @hop_limit are sent as they are, even if 0. */
	uint32_t proto, sport, dport, hop_limit, length;
	uint32_t push_count;
	const struct teplane_operation *pushes; /* outermost first */
	uint32_t reserved[8];
};

/* Narrows a listing. NULL, or all zeros, lists everything. A field that the listed objects do not
 * have is refused.
 */
struct teplane_filter {
	uint32_t id; /* a group's ID, or a label */
	bool has_owner;
	uint32_t owner;
	struct teplane_address prefix; /* of routes */
	bool covering;		       /* all routes whose prefix contains @prefix */
	bool has_mac;
	uint8_t mac[6];
	uint32_t reserved[8];
};

/* A connection to the module, in the network namespace in which it was opened. Only one thread may
 * use it at a time.
 */
struct teplane;

/* Returns NULL with errno set. ENOENT means that the module is neither loaded nor installed. */
struct teplane *teplane_open(void);
void teplane_close(struct teplane *te);
/* Why the last call on @te failed. It is good until the next call. */
const struct teplane_error *teplane_error(const struct teplane *te);

enum teplane_flags {
	/* Refuse with EEXIST to replace or delete an entry whose owner is not the one given. */
	TEPLANE_OWN_ONLY = 1 << 0,
	/* Only check a batch, or the adding or replacing of one group, route or label. */
	TEPLANE_CHECK_ONLY = 1 << 1,
};

/* Makes a device called @device->name, brings it up, and sets @device->ifindex. */
int teplane_device_add(struct teplane *te, struct teplane_device *device);
/* Goes by @device->name. In a batch, @device->ifindex may be an alias. */
int teplane_device_replace(struct teplane *te, const struct teplane_device *device);
int teplane_device_set(struct teplane *te, const struct teplane_device *device);
int teplane_device_del(struct teplane *te, uint32_t device);
int teplane_device_flush(struct teplane *te);

int teplane_port_add(struct teplane *te, const struct teplane_port *port);
int teplane_port_replace(struct teplane *te, const struct teplane_port *port);
int teplane_port_set(struct teplane *te, const struct teplane_port *port);
int teplane_port_del(struct teplane *te, uint32_t device, uint32_t ifindex);
int teplane_port_flush(struct teplane *te, uint32_t device);

int teplane_group_add(struct teplane *te, const struct teplane_group *group, unsigned int flags);
int teplane_group_replace(struct teplane *te, const struct teplane_group *group,
			  unsigned int flags);
int teplane_group_del(struct teplane *te, const struct teplane_group *group, unsigned int flags);
int teplane_group_flush(struct teplane *te, uint32_t device, uint32_t owner);

int teplane_route_add(struct teplane *te, const struct teplane_route *route, unsigned int flags);
int teplane_route_replace(struct teplane *te, const struct teplane_route *route,
			  unsigned int flags);
int teplane_route_del(struct teplane *te, const struct teplane_route *route, unsigned int flags);
int teplane_route_flush(struct teplane *te, uint32_t device, uint32_t owner);

int teplane_label_add(struct teplane *te, const struct teplane_label *label, unsigned int flags);
int teplane_label_replace(struct teplane *te, const struct teplane_label *label,
			  unsigned int flags);
int teplane_label_del(struct teplane *te, const struct teplane_label *label, unsigned int flags);
int teplane_label_flush(struct teplane *te, uint32_t device, uint32_t owner);

/* These three cannot be part of a batch. */
int teplane_load_report(struct teplane *te, uint32_t device, const struct teplane_nexthop *hop,
			uint32_t load, uint32_t lifetime);
int teplane_station_flush(struct teplane *te, uint32_t device);
int teplane_stats_reset(struct teplane *te, uint32_t device);

/* A reader gets each object in turn, which is good until it returns. It must not call the library
 * on the same connection. It returns 0, or minus an errno value to end the listing with.
 */
typedef int teplane_device_reader(const struct teplane_device *device, void *context);
typedef int teplane_port_reader(const struct teplane_port *port, void *context);
typedef int teplane_group_reader(const struct teplane_group *group, void *context);
typedef int teplane_route_reader(const struct teplane_route *route, void *context);
typedef int teplane_label_reader(const struct teplane_label *label, void *context);
typedef int teplane_station_reader(const struct teplane_station *station, void *context);
typedef int teplane_stats_reader(const struct teplane_stats *stats, void *context);
typedef int teplane_step_reader(const struct teplane_trace_step *step, void *context);
typedef int teplane_event_reader(const struct teplane_event *event, void *context);

/* A listing returns this if the configuration changed meanwhile. What stayed has been listed. */
#define TEPLANE_INTERRUPTED 1

/* Only here, a @device of 0 stands for all devices. */
int teplane_device_list(struct teplane *te, uint32_t device, teplane_device_reader *reader,
			void *context);

int teplane_port_list(struct teplane *te, uint32_t device, teplane_port_reader *reader,
		      void *context);
int teplane_group_list(struct teplane *te, uint32_t device, const struct teplane_filter *filter,
		       teplane_group_reader *reader, void *context);
int teplane_route_list(struct teplane *te, uint32_t device, const struct teplane_filter *filter,
		       teplane_route_reader *reader, void *context);
int teplane_label_list(struct teplane *te, uint32_t device, const struct teplane_filter *filter,
		       teplane_label_reader *reader, void *context);
int teplane_station_list(struct teplane *te, uint32_t device, const struct teplane_filter *filter,
			 teplane_station_reader *reader, void *context);
int teplane_stats_get(struct teplane *te, uint32_t device, teplane_stats_reader *reader,
		      void *context);
int teplane_trace(struct teplane *te, const struct teplane_packet *packet,
		  teplane_step_reader *reader, void *context);

/* Until the batch is committed or aborted, each change is only added to it. If that fails, so will
 * the commit. Listings still show the module's state.
 */
int teplane_batch_begin(struct teplane *te);
/* How many changes have been added, and so the place of the next. */
size_t teplane_batch_count(const struct teplane *te);
/* Takes a change out again. The others keep their places. */
int teplane_batch_remove(struct teplane *te, size_t request);
void teplane_batch_abort(struct teplane *te);
/* Ends the batch, and returns how many objects it has changed, or would with TEPLANE_CHECK_ONLY.
 * Unless @reader is NULL, it then gets a *_DEL_NTF event with each such object as it was, and a
 * *_NTF event with it as it is.
 */
int teplane_batch_commit(struct teplane *te, unsigned int flags, teplane_event_reader *reader,
			 void *context);

/* Which events a connection does not get. The kernel leaves them out, so they take no room. */
struct teplane_event_options {
	uint32_t queue_bytes; /* 0 for the system's default */
	bool skip_mirrored;
	bool skip_owner; /* the routes and labels that @owner adds or replaces */
	uint32_t owner;
	uint32_t reserved[8];
};

/* Subscribes to all events. Returns a descriptor to poll, which belongs to @te. */
int teplane_events_open(struct teplane *te, const struct teplane_event_options *options);
/* Gives one event to @reader, which may make requests on @te. It does not wait: -EAGAIN means that
 * there is none, and -ENOBUFS that some have been lost.
 */
int teplane_events_read(struct teplane *te, teplane_event_reader *reader, void *context);

#ifdef __cplusplus
}
#endif

#endif
