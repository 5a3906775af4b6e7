// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/filter.h>
#include <math.h>
#include <netinet/udp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "clock.h"
#include "lib/report.h"
#include "node.h"
#include "offer.h"
#include "wiring.h"

#define TICK 0.002
#define BATCH 64
#define FIRST_PORT 1024
#define SOCKET_BUFFER (256 << 20)
/* 2^64 over the golden ratio, whose multiples spread more evenly than any other's. */
#define GOLDEN_STEP 0x9e3779b97f4a7c15ULL

struct host {
	int source; /* raw, so that each datagram can come from another port */
	int sink;
	in_port_t port; /* the sink's */
};

static bool set_option(int fd, int level, int name, int value)
{
	return !setsockopt(fd, level, name, &value, sizeof(value));
}

static bool open_source(struct host *host)
{
	struct sock_filter drop = BPF_STMT(BPF_RET | BPF_K, 0);
	struct sock_fprog deaf = { 1, &drop };
	int fd = socket(AF_INET6, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, IPPROTO_UDP);

	host->source = fd;
	if (fd < 0)
		return false;
	/* A frame that waits in a router's queue still counts against its socket. */
	set_option(fd, SOL_SOCKET, SO_SNDBUFFORCE, SOCKET_BUFFER);
	/* The ingress would save a flow label, in 8 bytes that the plan does not count. */
	return set_option(fd, IPPROTO_IPV6, IPV6_AUTOFLOWLABEL, 0) &&
	       set_option(fd, IPPROTO_IPV6, IPV6_UNICAST_HOPS, 255) &&
	       set_option(fd, IPPROTO_IPV6, IPV6_CHECKSUM, offsetof(struct udphdr, check)) &&
	       !setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &deaf, sizeof(deaf));
}

static bool open_sink(struct host *host, int arrivals)
{
	int fd = socket(AF_INET6, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	struct epoll_event event = { .events = EPOLLIN, .data.fd = fd };
	struct sockaddr_in6 address = { .sin6_family = AF_INET6 };
	socklen_t size = sizeof(address);

	host->sink = fd;
	if (fd < 0 || bind(fd, (struct sockaddr *)&address, size) ||
	    getsockname(fd, (struct sockaddr *)&address, &size))
		return false;
	host->port = address.sin6_port;
	set_option(fd, SOL_SOCKET, SO_RCVBUFFORCE, SOCKET_BUFFER);
	return !epoll_ctl(arrivals, EPOLL_CTL_ADD, fd, &event);
}

static int open_host(struct offer *offer, const struct router *router)
{
	struct host *host = &offer->hosts[router->number];
	int status = node_enter(router->host_key);

	if (status)
		return status;
	if (!open_source(host) || !open_sink(host, offer->arrivals))
		status = refused("cannot open a socket on %s: %s", router->host_key,
				 strerror(errno));
	node_leave();
	return status;
}

static void allow_many_files(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit))
		return;
	limit.rlim_cur = limit.rlim_max;
	setrlimit(RLIMIT_NOFILE, &limit);
}

int offer_open(struct offer *offer, const struct lab *lab)
{
	double sum = 0;

	*offer = (struct offer){ .lab = lab, .arrivals = epoll_create1(EPOLL_CLOEXEC) };
	offer->bounds = zeroed(lab->demands.count, sizeof(*offer->bounds));
	for (int i = 0; i < lab->demands.count; i++) {
		sum += lab->demands.at[i].bandwidth;
		offer->bounds[i] = sum;
	}
	offer->hosts = zeroed(lab->routers.count, sizeof(*offer->hosts));
	for (int i = 0; i < lab->routers.count; i++)
		offer->hosts[i] = (struct host){ .source = -1, .sink = -1 };

	allow_many_files();
	list_for_each(router, &lab->routers)
		if (open_host(offer, router))
			return STATUS_REFUSED;
	/* A page that had to be read would upset the pace. */
	mlockall(MCL_CURRENT);
	return STATUS_DONE;
}

void offer_close(struct offer *offer)
{
	for (int i = 0; i < offer->lab->routers.count; i++) {
		close(offer->hosts[i].source);
		close(offer->hosts[i].sink);
	}
	close(offer->arrivals);
	free(offer->hosts);
	free(offer->bounds);
}

/* The demands lie end to end, and each frame lands a golden step on from the last. So each demand
 * gets its share to within a few frames, evenly spaced, and no two keep in step.
 */
static const struct demand *next_demand(const struct offer *offer)
{
	int low = 0, high = offer->lab->demands.count - 1;
	double point = ldexp((double)(offer->sent * GOLDEN_STEP), -64) * offer->bounds[high];

	while (low < high) {
		int middle = (low + high) / 2;

		if (point < offer->bounds[middle])
			high = middle;
		else
			low = middle + 1;
	}
	return &offer->lab->demands.at[low];
}

/* Each frame is a flow of its own, so the hash follows the weights as closely as it can. One that
 * the host cannot send counts as lost.
 */
static void send_frame(struct offer *offer)
{
	static struct {
		struct udphdr header;
		char payload[OFFER_PAYLOAD];
	} datagram;
	const struct demand *demand = next_demand(offer);
	struct sockaddr_in6 to = { .sin6_family = AF_INET6 };

	memcpy(&to.sin6_addr, demand->to->host.bytes, sizeof(to.sin6_addr));
	datagram.header.source = htons(FIRST_PORT + offer->sent % (UINT16_MAX - FIRST_PORT));
	datagram.header.dest = offer->hosts[demand->to->number].port;
	datagram.header.len = htons(sizeof(datagram));
	sendto(offer->hosts[demand->from->number].source, &datagram, sizeof(datagram), 0,
	       (struct sockaddr *)&to, sizeof(to));
	offer->sent++;
}

bool offer_collect(struct offer *offer)
{
	static struct mmsghdr discarded[BATCH];
	struct epoll_event events[BATCH];
	uint64_t before = offer->received;
	int ready, count;

	do {
		ready = epoll_wait(offer->arrivals, events, BATCH, 0);
		for (int i = 0; i < ready; i++) {
			do {
				count = recvmmsg(events[i].data.fd, discarded, BATCH, 0, NULL);
				offer->received += count > 0 ? count : 0;
			} while (count == BATCH);
		}
	} while (ready == BATCH);
	return offer->received != before;
}

/* Frames that are later than the shapers' buckets allow for are left out: a burst of them would
 * overflow queues, and the plan would get the blame.
 */
void offer_run(struct offer *offer, double factor, double seconds)
{
	double rate = lab_demand(offer->lab) * offer->lab->scale * factor / OFFER_FRAME_BITS;
	double most = ceil(rate * WIRING_BURST_TIME), start = clock_now(), elapsed, owed = 0;

	do {
		uint64_t due;

		elapsed = fmin(clock_now() - start, seconds);
		due = (uint64_t)fmin(elapsed * rate, 0x1p63);
		owed = fmin(owed + (double)(due - offer->due), most);
		offer->due = due;
		for (int i = 0; i < BATCH && owed > 0; i++) {
			send_frame(offer);
			owed--;
		}
		offer_collect(offer);
		if (!owed)
			clock_pause(TICK);
	} while (elapsed < seconds);
}
