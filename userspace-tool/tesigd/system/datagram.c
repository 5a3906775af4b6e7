// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>

#include "datagram.h"
#include "tesigd/core/interface.h"

#define ALERT_RSVP 1
#define ALERT_HEADER_SIZE 8
#define MAX_HOP_BY_HOP 2048

union endpoint {
	struct sockaddr any;
	struct sockaddr_in ipv4;
	struct sockaddr_in6 ipv6;
};

union control {
	struct cmsghdr header;
	char bytes[CMSG_SPACE(sizeof(struct in6_pktinfo)) + CMSG_SPACE(sizeof(int)) +
		   CMSG_SPACE(MAX_HOP_BY_HOP)];
};

/* Returns its size. */
static socklen_t make_endpoint(union endpoint *endpoint, int family, const struct in6_addr *address,
			       uint16_t port, int ifindex)
{
	if (family == AF_INET) {
		endpoint->ipv4 = (struct sockaddr_in){ AF_INET, htons(port),
						       .sin_addr = { address->s6_addr32[3] } };
		return sizeof(endpoint->ipv4);
	}
	endpoint->ipv6 = (struct sockaddr_in6){ AF_INET6, htons(port), 0, *address, ifindex };
	return sizeof(endpoint->ipv6);
}

static int set_up_ipv4(int fd)
{
	return set_option(fd, IPPROTO_IP, IP_PKTINFO, 1)		?:
		       set_option(fd, IPPROTO_IP, IP_RECVTTL, 1)	?:
		       set_option(fd, IPPROTO_IP, IP_MULTICAST_LOOP, 0) ?:
		       set_option(fd, IPPROTO_IP, IP_TOS, IPTOS_CLASS_CS6);
}

static int set_up_ipv6(int fd, const struct socket_kind *kind)
{
	if (kind->protocol == IPPROTO_UDP && set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 1))
		return -1;
	if (kind->is_steered && (set_option(fd, IPPROTO_IPV6, IPV6_HDRINCL, 1) ||
				 set_option(fd, IPPROTO_IPV6, IPV6_RECVHOPOPTS, 1)))
		return -1;
	return set_option(fd, IPPROTO_IPV6, IPV6_RECVPKTINFO, 1)	    ?:
		       set_option(fd, IPPROTO_IPV6, IPV6_RECVHOPLIMIT, 1)   ?:
		       set_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_LOOP, 0) ?:
		       set_option(fd, IPPROTO_IPV6, IPV6_TCLASS, IPTOS_CLASS_CS6);
}

int datagram_set_up(int fd, const struct socket_kind *kind)
{
	union endpoint local;
	socklen_t size = make_endpoint(&local, kind->family, &in6addr_any, kind->port, 0);

	if (kind->family == AF_INET ? set_up_ipv4(fd) : set_up_ipv6(fd, kind))
		return -1;
	return kind->protocol == IPPROTO_UDP ? bind(fd, &local.any, size) : 0;
}

int datagram_join(int fd, int ifindex, const struct in6_addr *group, bool join)
{
	int family = address_is_ipv4(group) ? AF_INET : AF_INET6;
	struct group_req request = { .gr_interface = ifindex };
	union endpoint endpoint;

	memcpy(&request.gr_group, &endpoint, make_endpoint(&endpoint, family, group, 0, 0));
	if (setsockopt(fd, family == AF_INET ? IPPROTO_IP : IPPROTO_IPV6,
		       join ? MCAST_JOIN_GROUP : MCAST_LEAVE_GROUP, &request, sizeof(request)))
		return errno;
	return 0;
}

static bool has_alert(struct span header)
{
	get_u16(&header);
	while (header.size) {
		uint8_t type = get_u8(&header);
		struct span value = get_span(&header, type == IP6OPT_PAD1 ? 0 : get_u8(&header));

		if (type == IP6OPT_ROUTER_ALERT)
			return get_u16(&value) == ALERT_RSVP;
	}
	return false;
}

static bool is_part(const struct cmsghdr *part, int level, int type)
{
	return part->cmsg_level == level && part->cmsg_type == type;
}

/* Returns the interface's index, or -1. */
static int read_control(struct msghdr *message, struct datagram *datagram)
{
	struct in6_pktinfo ipv6;
	struct in_pktinfo ipv4;
	int ifindex = -1;

	for (struct cmsghdr *part = CMSG_FIRSTHDR(message); part;
	     part = CMSG_NXTHDR(message, part)) {
		if (is_part(part, IPPROTO_IPV6, IPV6_HOPLIMIT) ||
		    is_part(part, IPPROTO_IP, IP_TTL)) {
			memcpy(&datagram->hop_limit, CMSG_DATA(part), sizeof(int));
		} else if (is_part(part, IPPROTO_IPV6, IPV6_HOPOPTS)) {
			datagram->has_alert = has_alert((struct span){
				CMSG_DATA(part), part->cmsg_len - CMSG_LEN(0), false });
		} else if (is_part(part, IPPROTO_IPV6, IPV6_PKTINFO)) {
			memcpy(&ipv6, CMSG_DATA(part), sizeof(ipv6));
			datagram->dst = ipv6.ipi6_addr;
			ifindex = (int)ipv6.ipi6_ifindex;
		} else if (is_part(part, IPPROTO_IP, IP_PKTINFO)) {
			memcpy(&ipv4, CMSG_DATA(part), sizeof(ipv4));
			datagram->dst = address_from_ipv4(&ipv4.ipi_addr);
			ifindex = ipv4.ipi_ifindex;
		}
	}
	return ifindex;
}

int datagram_receive(int fd, const struct socket_kind *kind, struct buffer buffer,
		     struct datagram *datagram)
{
	struct iovec vector = { buffer.start, buffer.room };
	union endpoint from;
	union control control;
	struct msghdr message = { .msg_name = &from,
				  .msg_namelen = sizeof(from),
				  .msg_iov = &vector,
				  .msg_iovlen = 1,
				  .msg_control = &control,
				  .msg_controllen = sizeof(control) };
	ssize_t size = recvmsg(fd, &message, 0);

	if (size < 0)
		return 0;
	*datagram = (struct datagram){ .payload = { buffer.start, size, false } };
	if (kind->family == AF_INET6) {
		datagram->src = from.ipv6.sin6_addr;
		datagram->port = ntohs(from.ipv6.sin6_port);
	} else {
		datagram->src = address_from_ipv4(&from.ipv4.sin_addr);
		datagram->port = ntohs(from.ipv4.sin_port);
	}
	/* Only a raw socket for IPv4 is given the header too. */
	if (kind->family == AF_INET && kind->protocol != IPPROTO_UDP)
		get_span(&datagram->payload, 4UL * (*buffer.start & 0xf));
	return read_control(&message, datagram);
}

static void put_header(struct buffer *header, int protocol, const struct datagram *datagram)
{
	put_u32(header, 6 << 28 | IPTOS_CLASS_CS6 << 20);
	put_u16(header, datagram->payload.size + (datagram->has_alert ? ALERT_HEADER_SIZE : 0));
	put_u8(header, datagram->has_alert ? IPPROTO_HOPOPTS : protocol);
	put_u8(header, datagram->hop_limit);
	put_address(header, &datagram->src);
	put_address(header, &datagram->dst);
	if (datagram->has_alert) {
		put_u32(header, protocol << 24 | IP6OPT_ROUTER_ALERT << 8 | 2);
		put_u32(header, ALERT_RSVP << 16 | IP6OPT_PADN << 8);
	}
}

static void add_control(struct msghdr *message, int level, int type, const void *value, size_t size)
{
	struct cmsghdr *part = (void *)((char *)message->msg_control + message->msg_controllen);

	*part = (struct cmsghdr){ CMSG_LEN(size), level, type };
	memcpy(CMSG_DATA(part), value, size);
	message->msg_controllen += CMSG_SPACE(size);
}

/* A steered datagram's source is in its own header, and need not be one of this router's. */
static void put_control(struct msghdr *message, const struct socket_kind *kind,
			const struct datagram *datagram)
{
	int ifindex = datagram->interface->state.ifindex;
	struct in_pktinfo ipv4 = { ifindex, { datagram->src.s6_addr32[3] }, { 0 } };
	struct in6_pktinfo ipv6 = { kind->is_steered ? in6addr_any : datagram->src, ifindex };

	if (kind->family == AF_INET) {
		add_control(message, IPPROTO_IP, IP_PKTINFO, &ipv4, sizeof(ipv4));
		add_control(message, IPPROTO_IP, IP_TTL, &datagram->hop_limit, sizeof(int));
	} else {
		add_control(message, IPPROTO_IPV6, IPV6_PKTINFO, &ipv6, sizeof(ipv6));
		add_control(message, IPPROTO_IPV6, IPV6_HOPLIMIT, &datagram->hop_limit,
			    sizeof(int));
	}
}

int datagram_send(int fd, const struct socket_kind *kind, const struct datagram *datagram,
		  const struct in6_addr *via)
{
	uint8_t bytes[sizeof(struct ip6_hdr) + ALERT_HEADER_SIZE];
	struct buffer header = BUFFER(bytes);
	struct iovec vectors[2] = { [1] = { (void *)datagram->payload.at,
					    datagram->payload.size } };
	union control control = { 0 };
	union endpoint to;
	struct msghdr message = {
		.msg_name = &to, .msg_iov = vectors, .msg_iovlen = 2, .msg_control = &control
	};

	if (kind->is_steered)
		put_header(&header, kind->protocol, datagram);
	vectors[0] = (struct iovec){ bytes, header.size };
	message.msg_namelen =
		make_endpoint(&to, kind->family, kind->is_steered ? via : &datagram->dst,
			      datagram->port, datagram->interface->state.ifindex);
	put_control(&message, kind, datagram);
	return sendmsg(fd, &message, 0) < 0 ? errno : 0;
}
