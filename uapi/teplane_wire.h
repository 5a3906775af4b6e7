/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* What teplane puts on the wire. See label-format.md and control-format.md in Documentation/. */
#ifndef _UAPI_TEPLANE_WIRE_H
#define _UAPI_TEPLANE_WIRE_H

#include <linux/types.h>

/* The hop-by-hop option that holds the label stack (RFC 4727). */
#define TEPLANE_STACK_OPTION	0x3e

/* A word of the stack is big-endian, with a label in its top 20 bits. */
#define TEPLANE_WORD_SHIFT	12
#define TEPLANE_WORD_SENDER	0x001	/* the label is the sender's own */
#define TEPLANE_WORD_RESERVED	0xffe

/* A sender's label of 0 is never saved, so that word is free. It marks an ICMPv6 error that had no
 * route to its destination, and so follows the path of the packet that it is about.
 */
#define TEPLANE_WORD_ONWARD	TEPLANE_WORD_SENDER

/* ARP-Path's control frames are untagged, and go to a locally administered group. */
#define TEPLANE_CONTROL_TYPE	0x88b5
#define TEPLANE_CONTROL_GROUP	{ 0x03, 0x74, 0x65, 0x70, 0x6c, 0x6e }
#define TEPLANE_CONTROL_VERSION	1

/* Set beside a VLAN ID if the tag is 802.1ad's, and not 802.1Q's. */
#define TEPLANE_VLAN_SERVICE	0x1000

/* A frame that follows a Path Request's tree is addressed to these two bytes, followed by the
 * Request's sequence number.
 */
#define TEPLANE_MARK_PREFIX	0x0774

enum teplane_control_op {
	TEPLANE_CONTROL_REQUEST = 1,
	TEPLANE_CONTROL_REPLY,
	TEPLANE_CONTROL_HELLO,
	TEPLANE_CONTROL_CHECK,
	TEPLANE_CONTROL_FORGET,
};

struct teplane_control {
	__be16 op;
	__u8 source[6];
	__u8 destination[6];
	__u8 version;
	__u8 reserved;
	__be16 vlan;
	__u8 origin[6];
	__be32 sequence;	/* in a Hello, the sender's clock in milliseconds */
	__u8 hops;		/* the links that it may still cross, this one included */
	__u8 reserved2[3];
	__be32 port;		/* Hello and Check: the port that the origin sent it by */
	__be32 interval;	/* Hello: the sender's hello time in milliseconds */
	__be32 echo;		/* Hello: the destination's clock, as the sender heard it */
};

#endif
