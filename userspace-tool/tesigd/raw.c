// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/filter.h>
#include <netinet/ip.h>
#include <string.h>
#include <sys/socket.h>

#include "raw.h"

#define SOCKET_BUFFER (4 << 20)
#define AT_ONCE 16

union control {
	struct cmsghdr header;
	char bytes[CMSG_SPACE(sizeof(struct in6_pktinfo)) + CMSG_SPACE(sizeof(int))];
};

static int set_option(int fd, int level, int name, int value)
{
	return setsockopt(fd, level, name, &value, sizeof(value));
}

/* The kernel drops the rest, so a host cannot even fill the socket's buffer. In a VRF, a filter
 * sees the VRF as each packet's interface, so there only raw_receive() tells links from hosts.
 */
void raw_follow_links(int fd)
{
	struct sock_filter code[2 * LINK_SLOTS + 2] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_IFINDEX),
	};
	struct sock_fprog filter = { 1, code };
	const struct link *link;

	links_for_each(link) {
		if (!link->up)
			continue;
		code[filter.len++] = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K,
								  link->vrf ?: link->ifindex, 0, 1);
		code[filter.len++] = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, UINT32_MAX);
	}
	code[filter.len++] = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, 0);
	if (!setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter)))
		return;
	/* The old one would shut a new link out. raw_receive() checks the links too. */
	report("cannot filter a socket: %s; raise net.core.optmem_max", strerror(errno));
	set_option(fd, SOL_SOCKET, SO_DETACH_FILTER, 0);
}

int raw_open(int protocol, const char *name)
{
	int fd = socket(AF_INET6, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol);

	if (fd < 0 || set_option(fd, IPPROTO_IPV6, IPV6_RECVPKTINFO, 1) ||
	    set_option(fd, IPPROTO_IPV6, IPV6_RECVHOPLIMIT, 1) ||
	    set_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_LOOP, 0) ||
	    set_option(fd, IPPROTO_IPV6, IPV6_TCLASS, IPTOS_CLASS_CS6)) {
		report("cannot open a socket for %s: %s%s", name, strerror(errno),
		       errno == EPERM ? "; start tesigd as root" : "");
		return -1;
	}
	/* A user namespace's root may not force them. */
	if (set_option(fd, SOL_SOCKET, SO_RCVBUFFORCE, SOCKET_BUFFER))
		set_option(fd, SOL_SOCKET, SO_RCVBUF, SOCKET_BUFFER);
	if (set_option(fd, SOL_SOCKET, SO_SNDBUFFORCE, SOCKET_BUFFER))
		set_option(fd, SOL_SOCKET, SO_SNDBUF, SOCKET_BUFFER);
	raw_follow_links(fd);
	return fd;
}

void raw_join(int fd, struct link *link, const struct in6_addr *group, bool join)
{
	struct ipv6_mreq request = { *group, link->ifindex };

	if (setsockopt(fd, IPPROTO_IPV6, join ? IPV6_JOIN_GROUP : IPV6_LEAVE_GROUP, &request,
		       sizeof(request)) &&
	    join)
		link_complain(link, "cannot join a group: %s", strerror(errno));
}

static void read_control(struct msghdr *message, struct datagram *datagram)
{
	struct in6_pktinfo info;

	for (struct cmsghdr *part = CMSG_FIRSTHDR(message); part;
	     part = CMSG_NXTHDR(message, part)) {
		if (part->cmsg_type == IPV6_HOPLIMIT)
			memcpy(&datagram->hop_limit, CMSG_DATA(part), sizeof(int));
		if (part->cmsg_type != IPV6_PKTINFO)
			continue;
		memcpy(&info, CMSG_DATA(part), sizeof(info));
		datagram->dst = info.ipi6_addr;
		datagram->link = link_find((int)info.ipi6_ifindex);
	}
}

void raw_receive(int fd, void (*receiver)(const struct datagram *datagram))
{
	static uint8_t bytes[UINT16_MAX];

	for (int i = 0; i < AT_ONCE; i++) {
		struct iovec vector = { bytes, sizeof(bytes) };
		struct sockaddr_in6 from;
		union control control;
		struct msghdr message = { .msg_name = &from,
					  .msg_namelen = sizeof(from),
					  .msg_iov = &vector,
					  .msg_iovlen = 1,
					  .msg_control = &control,
					  .msg_controllen = sizeof(control) };
		ssize_t size = recvmsg(fd, &message, 0);
		struct datagram datagram = { .payload = { bytes, size, false } };

		if (size < 0)
			return;
		datagram.src = from.sin6_addr;
		read_control(&message, &datagram);
		if (datagram.link)
			receiver(&datagram);
	}
}

void raw_send(int fd, struct link *link, const struct in6_addr *to, struct span bytes)
{
	struct sockaddr_in6 address = { .sin6_family = AF_INET6,
					.sin6_addr = *to,
					.sin6_scope_id = link->ifindex };
	struct in6_pktinfo info = { link->local, link->ifindex };
	struct iovec vector = { (void *)bytes.at, bytes.size };
	union control control = { .header = { .cmsg_len = CMSG_LEN(sizeof(info)),
					      .cmsg_level = IPPROTO_IPV6,
					      .cmsg_type = IPV6_PKTINFO } };
	struct msghdr message = { .msg_name = &address,
				  .msg_namelen = sizeof(address),
				  .msg_iov = &vector,
				  .msg_iovlen = 1,
				  .msg_control = &control,
				  .msg_controllen = CMSG_SPACE(sizeof(info)) };

	memcpy(CMSG_DATA(&control.header), &info, sizeof(info));
	if (bytes.bad) {
		link_complain(link, "a message is too long to send");
	} else if (sendmsg(fd, &message, 0) < 0 && errno != ENOBUFS && errno != EAGAIN) {
		link_complain(link, "cannot send: %s", strerror(errno));
	}
}
