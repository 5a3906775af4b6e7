// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/filter.h>
#include <linux/genetlink.h>
#include <string.h>
#include <sys/socket.h>

#include "events.h"
#include "link.h"
#include "lsp/lsp.h"
#include "plane/label.h"

#define SOCKET_BUFFER (4 << 20)
#define AT_ONCE 64
#define REPAIR_DELAY 1000
#define CMD_OFFSET (NLMSG_HDRLEN + offsetof(struct genlmsghdr, cmd))

static int listener;
static struct timer repair_timer;

/* Events were lost, or the device is new, so any entry may be missing. */
static void repair(void *context)
{
	(void)context;
	links_look(true);
	labels_disturb();
	lsps_disturb();
}

static void hear(uint8_t cmd, const struct nlattr **attrs)
{
	bool ours = plane_get_u32(attrs[TEPLANE_A_DEVICE], 0) == plane_device();
	struct fec fec;

	if (cmd == TEPLANE_CMD_DEVICE_NTF && !ours) {
		links_look(true);
		if (!plane_device())
			timer_within(&repair_timer, REPAIR_DELAY);
	}
	switch (ours ? cmd : TEPLANE_CMD_UNSPEC) {
	case TEPLANE_CMD_DEVICE_DEL_NTF:
		timer_within(&repair_timer, REPAIR_DELAY);
		/* fall through */
	case TEPLANE_CMD_PORT_NTF:
	case TEPLANE_CMD_PORT_DEL_NTF:
	case TEPLANE_CMD_HOP_NTF:
		links_look(cmd != TEPLANE_CMD_HOP_NTF);
		break;
	case TEPLANE_CMD_LABEL_NTF:
	case TEPLANE_CMD_LABEL_DEL_NTF:
		label_disturb(plane_get_u32(attrs[TEPLANE_A_LABEL], 0));
		break;
	case TEPLANE_CMD_ROUTE_NTF:
	case TEPLANE_CMD_ROUTE_DEL_NTF:
		if (plane_get_fec(attrs, &fec))
			lsp_disturb(&fec);
		break;
	case TEPLANE_CMD_PACKET_NTF:
		attrs[TEPLANE_A_IIF] = NULL;
		if (!attrs[TEPLANE_A_LABEL] && plane_get_fec(attrs, &fec))
			lsps_hear_packet(&fec);
		break;
	default:
		break;
	}
}

static void receive(void)
{
	static _Alignas(struct nlmsghdr) char buffer[NETLINK_BUFFER_SIZE];
	const struct nlmsghdr *event = (const struct nlmsghdr *)buffer;
	const struct nlattr *attrs[TEPLANE_A_MAX + 1];

	for (int i = 0; i < AT_ONCE; i++) {
		int size = (int)recv(listener, buffer, sizeof(buffer), MSG_DONTWAIT);

		if (size < 0 && errno == ENOBUFS)
			timer_within(&repair_timer, REPAIR_DELAY);
		if (!mnl_nlmsg_ok(event, size))
			return;
		netlink_index_message(event, GENL_HDRLEN, attrs, TEPLANE_A_MAX + 1);
		hear(buffer[CMD_OFFSET], attrs);
	}
}

/* Keeps out mirrored routes, and the echo of what the daemon sets. Either could overrun the socket,
 * and the repair of an overrun must not cause the next.
 */
static int filter_events(void)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_IMM, NLMSG_HDRLEN + GENL_HDRLEN),
		BPF_STMT(BPF_LDX | BPF_IMM, TEPLANE_A_MIRRORED),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_NLATTR),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0, 0, 11),

		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, CMD_OFFSET),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, TEPLANE_CMD_ROUTE_NTF, 1, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, TEPLANE_CMD_LABEL_NTF, 0, 7),

		BPF_STMT(BPF_LD | BPF_IMM, NLMSG_HDRLEN + GENL_HDRLEN),
		BPF_STMT(BPF_LDX | BPF_IMM, TEPLANE_A_OWNER),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_NLATTR),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0, 3, 0),
		BPF_STMT(BPF_MISC | BPF_TAX, 0),
		BPF_STMT(BPF_LD | BPF_W | BPF_IND, NLA_HDRLEN),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ntohl(TEPLANE_OWNER_TESIGD), 1, 0),

		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog filter = { sizeof(code) / sizeof(*code), code };

	return setsockopt(listener, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter));
}

int events_open(void)
{
	struct mnl_socket *socket = plane_subscribe();
	int size = SOCKET_BUFFER;

	if (!socket)
		return STATUS_REFUSED;
	listener = mnl_socket_get_fd(socket);
	setsockopt(listener, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size));
	if (filter_events())
		return refused("cannot filter the module's events: %s", strerror(errno));
	timer_init(&repair_timer, repair, NULL);
	loop_on_input(listener, receive);
	return STATUS_DONE;
}
