// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "interface.h"
#include "lib/report.h"
#include "lib/value.h"
#include "refusal.h"
#include "session.h"

static const char *address_keyword(const struct teplane_error *error)
{
	if (error->attr == TEPLANE_A_VIA)
		return "via";
	if (error->attr == TEPLANE_A_SRC && error->in_operation)
		return "src";
	return error->attr == TEPLANE_A_DST && error->in_operation ? "dst" : NULL;
}

int refusal_explain(const char *device, const char *prefix)
{
	const struct teplane_error *error = teplane_error(session.te);
	const char *keyword = address_keyword(error);
	char text[VALUE_TEXT_SIZE];

	if (keyword)
		return refused("%s %s: %s", keyword, format_address(&error->address, text),
			       error->message);
	if (error->attr == TEPLANE_A_DST && prefix)
		return refused("%s: %s", prefix, error->message);
	if (error->attr == TEPLANE_A_GROUP)
		return refused("group %u: %s", error->number, error->message);
	if (error->attr == TEPLANE_A_LABEL && !error->in_operation)
		return refused("label %u: %s", error->number, error->message);
	if (refusal_blames_interface(error) || error->attr == TEPLANE_A_DEVICE)
		return refused("%s: %s", interface_name(error->number), error->message);
	if (error->code == ENODEV && device)
		return refused("%s: %s", device, error->message);
	return refused("%s", error->message);
}

int refusal_explain_device(const char *device)
{
	const struct teplane_error *error = teplane_error(session.te);

	if (error->code == EEXIST)
		return refused("an interface named %s exists already", device);
	if (error->code == EPERM)
		return refused("%s: Changes need CAP_NET_ADMIN in the device's namespace", device);
	return error->attr ? refusal_explain(device, NULL) :
			     refused("%s: %s", device, error->message);
}
