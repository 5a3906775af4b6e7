// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/loop.h"
#include "base/names.h"
#include "lib/print.h"
#include "link.h"
#include "plane/interface.h"
#include "plane/plane.h"
#include "restart.h"
#include "show.h"

#define LOOK_TIME 1000
#define LOOKS_PER_SURVEY 5
#define LOAD_STEPS 50 /* a smaller change than this part of the bandwidth is not announced */
#define LOG_TIME 10000
#define TROUBLE_TIME 30000

struct link *links[LINK_SLOTS];

static struct timer timer;
static bool ports_changed;

struct link *link_find(int ifindex)
{
	struct link *link;

	links_for_each(link)
		if (link->up && link->ifindex == ifindex)
			return link;
	return NULL;
}

void link_announce(struct link *link, enum link_event event)
{
	for (const struct protocol *const *protocol = protocols; *protocol; protocol++)
		(*protocol)->hear_of(link, event);
}

uint64_t link_room(const struct link *link)
{
	if (restart_is_holding() || link->reserved > link->config.reservable)
		return 0;
	return link->config.reservable - link->reserved;
}

void link_complain(struct link *link, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(link->trouble, sizeof(link->trouble), format, args);
	va_end(args);
	link->troubled = loop_now();
	if (link->logged && link->troubled - link->logged < LOG_TIME)
		return;
	link->logged = link->troubled;
	report("link %s: %s", link->config.name, link->trouble);
}

static void take_down(struct link *link, const char *why)
{
	if (link->up || strcmp(link->trouble, why) != 0)
		report("link %s is down: %s", link->config.name, why);
	snprintf(link->trouble, sizeof(link->trouble), "%s", why);
	if (!link->up)
		return;
	link->up = false;
	link_announce(link, LINK_DOWN);
	link->peer = (struct peer){ 0 };
	link->load = 0;
}

static void bring_up(struct link *link, const struct interface *interface)
{
	link->up = true;
	link->ifindex = interface->ifindex;
	link->vrf = interface->vrf;
	link->mtu = interface->mtu;
	link->local = interface->local;
	link->global = interface->global;
	link->sent = interface->sent;
	link->counted = loop_now();
	link->trouble[0] = '\0';
	report("link %s is up", link->config.name);
	link_announce(link, LINK_UP);
}

/* Returns whether the load has changed by enough to tell. */
static bool measure(struct link *link, uint64_t sent)
{
	int64_t elapsed = loop_now() - link->counted;
	uint64_t load, step = link->config.bandwidth / LOAD_STEPS ?: UINT64_MAX / 2;

	if (elapsed < LOOK_TIME * 3 / 4)
		return false;
	load = sent < link->sent ? 0 : (sent - link->sent) * 8000 / elapsed;
	link->sent = sent;
	link->counted += elapsed;
	if (load < step / 2)
		load = 0;
	if (load ? load < link->load + step && link->load < load + step : !link->load)
		return false;
	link->load = load;
	return true;
}

static const char *fault_of(const struct interface *interface)
{
	if (!interface->ifindex)
		return "there is no such interface";
	if (!plane_is_core(interface->ifindex))
		return "it is not a core port; make it one with \"tectl port add NAME role core\"";
	if (!interface->has_carrier)
		return "it has no carrier";
	return IN6_IS_ADDR_UNSPECIFIED(&interface->local) ? "it has no link-local address yet" :
							    NULL;
}

static void look_at(struct link *link)
{
	struct interface interface = { .local = link->local };
	const char *fault;

	if (!interface_read(link->config.name, &interface))
		return;
	fault = fault_of(&interface);
	if (link->up && !fault &&
	    (interface.ifindex != link->ifindex || interface.vrf != link->vrf ||
	     !IN6_ARE_ADDR_EQUAL(&interface.local, &link->local)))
		take_down(link, "its interface or its address has changed");
	if (fault) {
		take_down(link, fault);
	} else if (!link->up) {
		bring_up(link, &interface);
	} else if (measure(link, interface.sent) ||
		   !IN6_ARE_ADDR_EQUAL(&interface.global, &link->global)) {
		link->global = interface.global;
		link_announce(link, LINK_CHANGED);
	}
	link->mtu = interface.mtu;
}

/* The kernel may announce a lost carrier a second late, so it is asked. */
static void look(void *context)
{
	static unsigned int looks;
	bool survey = ports_changed || ++looks % LOOKS_PER_SURVEY == 0;
	struct link *link;

	(void)context;
	links_for_each(link)
		survey |= !link->up;
	if (survey) {
		plane_survey();
		interfaces_survey();
	}
	ports_changed = false;
	links_for_each(link)
		look_at(link);
	timer_after(&timer, LOOK_TIME);
}

void links_look(bool ports)
{
	ports_changed |= ports;
	timer_within(&timer, 0);
}

static const struct link_config *config_of(const char *name)
{
	list_for_each(wanted, &config.links)
		if (!strcmp(wanted->name, name))
			return wanted;
	return NULL;
}

static void add(const struct link_config *wanted)
{
	struct link *link;
	int slot = 0;

	links_for_each(link)
		if (!strcmp(link->config.name, wanted->name))
			return;
	while (links[slot])
		slot++;
	links[slot] = zeroed(1, sizeof(*link));
	*links[slot] = (struct link){ .config = *wanted, .slot = slot };
}

void links_configure(void)
{
	struct link *link;

	if (!timer.event)
		timer_init(&timer, look, NULL);
	links_for_each(link) {
		const struct link_config *wanted = config_of(link->config.name);

		if (!wanted) {
			take_down(link, "it has left the file");
			links[link->slot] = NULL;
			free(link);
			continue;
		}
		link->config = *wanted;
		if (link->up)
			link_announce(link, LINK_CHANGED);
	}
	list_for_each(wanted, &config.links)
		add(wanted);
	ports_changed = true;
	look(NULL);
}

void links_show(void)
{
	const struct link *link;

	links_for_each(link) {
		print_entry_begin();
		print_name(PRINT_BARE, "dev", link->config.name);
		if (link->peer.id) {
			print_string(PRINT_KEYED, "router-id", id_name(link->peer.id));
			print_string(PRINT_KEYED, "via", address_name(&link->peer.address));
		}
		print_string(PRINT_KEYED, "ospf", link->peer.ospf ?: "down");
		print_string(PRINT_KEYED, "rsvp", link->peer.rsvp ?: "down");
		show_rate("reserved", link->reserved);
		if (!link->up || loop_now() - link->troubled < TROUBLE_TIME)
			show_reason(link->trouble);
		print_entry_end();
	}
}
