// SPDX-License-Identifier: GPL-2.0
/* Makes te0 with two ports and a default route, all or nothing. */
#include <arpa/inet.h>
#include <libteplane.h>
#include <net/if.h>
#include <stdio.h>

int main(int argc, char **argv)
{
	/* The device may have no index yet, so the batch calls it by an alias. */
	struct teplane_device device = { .name = "te0", .ifindex = TEPLANE_MIN_ALIAS };
	struct teplane_port in = { .device = device.ifindex }, out = in;
	struct teplane_nexthop hop = { .via.size = 4 };
	struct teplane_route route = { .device = device.ifindex, .match.dst.size = 4 };
	struct teplane *te;
	int changes;

	if (argc != 4 || inet_pton(AF_INET, argv[3], hop.via.bytes) != 1) {
		fprintf(stderr, "usage: default-route IN OUT GATEWAY\n");
		return 2;
	}
	in.ifindex = if_nametoindex(argv[1]);
	out.ifindex = hop.port = if_nametoindex(argv[2]);
	route.target.hops = (struct teplane_nexthops){ .at = &hop, .count = 1 };

	te = teplane_open();
	if (!te) {
		perror("cannot reach the teplane module");
		return 1;
	}
	/* If one of these fails, the commit fails with its error. */
	teplane_batch_begin(te);
	teplane_device_replace(te, &device);
	teplane_port_replace(te, &in);
	teplane_port_replace(te, &out);
	teplane_route_replace(te, &route, 0);
	changes = teplane_batch_commit(te, 0, NULL, NULL);
	if (changes < 0)
		fprintf(stderr, "%s\n", teplane_error(te)->message);
	else
		printf("%d changes\n", changes);
	teplane_close(te);
	return changes < 0;
}
