// SPDX-License-Identifier: GPL-2.0
/* Cuts and mends cables. With "ip link" alone, a port comes back without its address. */
#include <string.h>

#include "command.h"
#include "lib/report.h"
#include "settle.h"
#include "wiring.h"

static int switch_cable(const struct end *end, bool up)
{
	if (wire_switch(end, up) || wire_switch(end->peer, up))
		return STATUS_REFUSED;
	return up && (settle_port(end) || settle_port(end->peer)) ? STATUS_REFUSED : STATUS_DONE;
}

int command_link(struct request *request)
{
	const char *verb = request->words[2];
	const struct router *one, *other;
	bool up = !strcmp(verb, "up"), found = false;

	if (!up && strcmp(verb, "down") != 0)
		return bad_usage("a link goes \"down\" or \"up\", not \"%s\"", verb);
	one = lab_find(&request->lab, request->words[0], NULL);
	other = one ? lab_find(&request->lab, request->words[1], NULL) : NULL;
	if (!other)
		return STATUS_USAGE;
	list_for_each(end, &one->ends) {
		if ((*end)->peer->router != other)
			continue;
		if (switch_cable(*end, up))
			return STATUS_REFUSED;
		found = true;
	}
	if (!found)
		return bad_usage("no cable joins %s and %s; see \"telab show\"", one->key,
				 other->key);
	return STATUS_DONE;
}
