// SPDX-License-Identifier: GPL-2.0
/* An LSP's layout on a small network, against a search of every path. An input is the LSP's
 * choices and bandwidth, and then two bytes for each link.
 */
#include <string.h>

#include "../fuzzer.h"
#include "tesigd/rsvp/head/layout.h"

#define ROUTERS 7
#define HEAD 1
#define TAIL 2
#define MAX_CABLES 12

enum { PROTECT = 1, LCM = 2, PINNED = 4 };

/* Directions 2N and 2N + 1 are of cable N. */
static struct ted_link arcs[2 * MAX_CABLES];
static int arc_count;

/* As much of the head as the TE database reads. */
static struct config config = { .self.router_id = HEAD };
static struct link own[2 * MAX_CABLES], *own_list[2 * MAX_CABLES];
static struct links links = { .all.at = own_list };
static struct router router = { .config = &config, .links = &links };

static struct in6_addr address_of(uint32_t id)
{
	return (struct in6_addr){ .s6_addr = { 0xfd, [15] = id } };
}

static void fill(struct instance *instance)
{
	(void)instance;
	for (uint32_t id = 1; id <= ROUTERS; id++) {
		struct in6_addr address = address_of(id);

		ted_add_router(router.ted, id, &address);
	}
	links.all.count = arc_count;
	for (int i = 0; i < arc_count; i++) {
		own[i] = (struct link){ .router = &router,
					.up = true,
					.ifindex = i,
					.peer.id = arcs[i].far.router,
					.config.reservable = arcs[i].unreserved };
		own_list[i] = &own[i];
		ted_add_link(router.ted, &arcs[i]);
	}
}

static void add_cable(uint8_t ends, uint8_t figures)
{
	uint32_t routers[2] = { 1 + ends % ROUTERS, 1 + ends / ROUTERS % ROUTERS };

	for (int side = 0; side < 2 && routers[0] != routers[1]; side++, arc_count++)
		arcs[arc_count] = (struct ted_link){
			.id = { routers[side], arc_count },
			.far = { routers[!side], arc_count ^ 1 },
			.metric = 1 + (figures >> 2 * side) % 8,
			.flow_labels = FLOW_LABELS_NEAR,
			.bandwidth = 100,
			.reservable = 100,
			.unreserved = 10ULL * (figures >> (4 + side)) % 70,
		};
}

/* The least cost from @at, off the @barred cables. With @twice, a second path must be left. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static int search(uint32_t at, unsigned int seen, unsigned int barred, uint64_t need, bool twice)
{
	int best = -1;

	if (at == TAIL)
		return twice && search(HEAD, 0, barred, need, false) < 0 ? -1 : 0;
	for (int i = 0; i < arc_count; i++) {
		int rest;

		if (arcs[i].id.router != at || seen & 1U << arcs[i].far.router ||
		    barred & 1U << i / 2 || arcs[i].unreserved < need)
			continue;
		rest = search(arcs[i].far.router, seen | 1U << at, barred | 1U << i / 2, need,
			      twice);
		if (rest >= 0 && (best < 0 || rest + (int)arcs[i].metric < best))
			best = rest + (int)arcs[i].metric;
	}
	return best;
}

/* Returns its cables. */
static unsigned int check_share(const struct share *share, uint64_t *loads, uint32_t pinned)
{
	unsigned int seen = 1U << HEAD, cables = 0;
	uint32_t at = HEAD;

	for (int i = 0; i < share->route.count; i++) {
		uint32_t number = share->route.hops[i].link.interface;

		CHECK(arcs[number].id.router == at && !(seen & 1U << arcs[number].far.router));
		at = arcs[number].far.router;
		seen |= 1U << at;
		cables |= 1U << number / 2;
		loads[number] += share->bandwidth;
		CHECK(loads[number] <= arcs[number].unreserved);
	}
	CHECK(at == TAIL && seen & 1U << pinned);
	return cables;
}

int fuzz_input(const uint8_t *data, size_t size)
{
	struct span input = { data, size, false };
	uint8_t choices = get_u8(&input);
	struct in6_addr by = address_of(3);
	struct waypoints given = { { &by, 1 }, 1 };
	struct lsp_config lsp = { .to = address_of(TAIL),
				  .bandwidth = 2ULL * (get_u8(&input) % 50),
				  .protect = choices & PROTECT,
				  .lcm = choices & LCM,
				  .given_paths = { &given, !!(choices & PINNED) } };
	uint64_t loads[2 * MAX_CABLES] = { 0 }, total = 0;
	unsigned int cables[MAX_PATHS] = { 0 };
	static struct layout layout;
	struct cspf cspf;
	bool is_pinned;
	int shortest;

	config.self.address = address_of(HEAD);
	if (!router.ted)
		ted_start(&router);
	for (arc_count = 0; input.size && arc_count < 2 * MAX_CABLES;) {
		uint8_t ends = get_u8(&input);

		add_cable(ends, get_u8(&input));
	}
	ted_set_source(router.ted, fill, NULL);
	cspf_init(&cspf, router.ted);
	layout_find(&cspf, &lsp, &layout);
	cspf_free(&cspf);

	is_pinned = lsp.given_paths.count && !strstr(layout.reason, "only its second path");
	for (int i = 0; i < layout.count; i++) {
		cables[i] = check_share(&layout.shares[i], loads, is_pinned && !i ? 3 : HEAD);
		total += layout.shares[i].bandwidth;
	}
	CHECK(layout.count || *layout.reason);
	CHECK(!layout.count || layout.is_pair || total == lsp.bandwidth);
	CHECK(!layout.is_pair || !lsp.protect || !(cables[0] & cables[1]));
	shortest = search(HEAD, 0, 0, lsp.bandwidth, false);
	if (choices % 8 == 0 && shortest >= 0)
		CHECK(layout.count == 1 &&
		      route_cost(router.ted, &layout.shares[0].route) == shortest);
	if (choices % 8 == PROTECT)
		CHECK((layout.is_pair && layout.count == 2) ==
		      (search(HEAD, 0, 0, lsp.bandwidth, true) >= 0));
	return 0;
}
