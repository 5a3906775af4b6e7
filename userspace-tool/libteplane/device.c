// SPDX-License-Identifier: GPL-2.0
#include "link.h"
#include "listing.h"
#include "objects.h"
#include "settings.h"

static const struct setting settings[] = {
	SETTING(struct teplane_device, hash_seed, HASH_SEED),
	SETTING(struct teplane_device, lock_time, LOCK_TIME),
	SETTING(struct teplane_device, ageing_time, AGEING_TIME),
	SETTING(struct teplane_device, hello_time, HELLO_TIME),
	SETTING(struct teplane_device, max_stations, MAX_STATIONS),
	SETTING(struct teplane_device, follow_kernel, FOLLOW_KERNEL),
	SETTING(struct teplane_device, netfilter, NETFILTER),
	{ 0 },
};

static void begin(struct request *request, struct teplane *te, enum teplane_cmd cmd,
		  uint32_t ifindex, const struct teplane_device *device, uint32_t given)
{
	request_begin_change(request, te, cmd, ifindex);
	check_reserved(request, device);
	put_settings(request, settings, device, given);
	put_policy(request, &device->policy);
}

/* A new or replaced device has "netfilter auto" unasked, and an older module would refuse it. */
static uint32_t given_afresh(const struct teplane_device *device)
{
	return device->given & ~TEPLANE_GIVEN_NETFILTER;
}

static void put_name(struct request *request, const struct teplane_device *device)
{
	size_t len = strnlen(device->name, sizeof(device->name));

	if (!len || len == sizeof(device->name))
		request_refuse(request, EINVAL, TEPLANE_A_NAME, "A name has 1 to 15 bytes");
	/* The kernel would take it for a pattern, and choose the name itself. */
	else if (strchr(device->name, '%'))
		request_refuse(request, EINVAL, TEPLANE_A_NAME, "A name cannot contain \"%\"");
	else
		put_bytes(request, TEPLANE_A_NAME, device->name, len + 1);
}

/* DEVICE_REPLACE cannot refuse a device that exists, but rtnetlink can. */
int teplane_device_add(struct teplane *te, struct teplane_device *device)
{
	struct request request;
	uint32_t ifindex = 0;
	int err;

	/* This request is never sent. Writing it finds the faults that need no link to be made. */
	begin(&request, te, TEPLANE_CMD_DEVICE_REPLACE, 0, device, given_afresh(device));
	put_name(&request, device);
	if (te->batch.open) {
		request_refuse(&request, EINVAL, TEPLANE_A_UNSPEC,
			       "In a batch, a device is made by replacing it");
		return request_submit(&request);
	}
	err = request_check(&request) ?: connection_check_idle(te);
	err = err ?: link_add(te, device->name, &ifindex);
	if (err)
		return err;

	begin(&request, te, TEPLANE_CMD_DEVICE_SET, ifindex, device, given_afresh(device));
	err = request_submit(&request);
	if (err)
		link_del(te, ifindex);
	else
		device->ifindex = ifindex;
	return err;
}

int teplane_device_replace(struct teplane *te, const struct teplane_device *device)
{
	bool has_alias = te->batch.open && device->ifindex >= TEPLANE_MIN_ALIAS;
	struct request request;

	begin(&request, te, TEPLANE_CMD_DEVICE_REPLACE, has_alias ? device->ifindex : 0, device,
	      given_afresh(device));
	put_name(&request, device);
	return request_submit(&request);
}

int teplane_device_set(struct teplane *te, const struct teplane_device *device)
{
	struct request request;

	begin(&request, te, TEPLANE_CMD_DEVICE_SET, device->ifindex, device, device->given);
	return request_submit(&request);
}

int teplane_device_del(struct teplane *te, uint32_t device)
{
	return request_plain(te, TEPLANE_CMD_DEVICE_DEL, device);
}

int teplane_device_flush(struct teplane *te)
{
	return request_plain(te, TEPLANE_CMD_DEVICE_FLUSH, 0);
}

void read_device(const struct reply *reply, struct teplane_device *device)
{
	*device = (struct teplane_device){
		.ifindex = reply_u32(reply, TEPLANE_A_DEVICE),
		.policy = read_policy(reply),
		.mirror_ipv4 = reply_u32(reply, TEPLANE_A_MIRROR_IPV4),
		.mirror_ipv6 = reply_u32(reply, TEPLANE_A_MIRROR_IPV6),
		.generation = reply_u32(reply, TEPLANE_A_GENERATION),
		.vrf = reply_u32(reply, TEPLANE_A_VRF),
		.firewall = reply->attrs[TEPLANE_A_FIREWALL],
	};
	device->given = read_settings(reply, settings, device);
	reply_name(reply, device->name);
	reply_copy(reply, TEPLANE_A_SWITCH, device->switch_id, sizeof(device->switch_id));
}

static int give_device(const struct reply *reply, const struct listing *listing)
{
	struct teplane_device device;

	read_device(reply, &device);
	if (!*device.name)
		link_name(listing->te, device.ifindex, device.name);
	/* One that has no name has been deleted since the kernel listed it. */
	return *device.name ? listing->reader.device(&device, listing->context) : 0;
}

int teplane_device_list(struct teplane *te, uint32_t device, teplane_device_reader *reader,
			void *context)
{
	struct listing listing = { give_device, { .device = reader }, .context = context };

	return listing_run_plain(&listing, te, TEPLANE_CMD_DEVICE_GET, device);
}
