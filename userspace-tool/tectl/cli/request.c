// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <errno.h>
#include <string.h>

#include "interface.h"
#include "refusal.h"
#include "request.h"
#include "session.h"

static_assert(!offsetof(struct request, device.ifindex) && !offsetof(struct request, port.device) &&
		      !offsetof(struct request, group.device) &&
		      !offsetof(struct request, route.device) &&
		      !offsetof(struct request, label.device) &&
		      !offsetof(struct request, packet.device),
	      "each object begins with its device");

void request_init(struct request *request, const struct object *object)
{
	memset(request, 0, offsetof(struct request, interfaces));
	request->object = object;
}

int request_take_interface(struct request *request, struct words *words, const char *what,
			   unsigned int wanted, uint32_t *ifindex)
{
	const char *name;

	request_want(request, words, wanted);
	if (words_interface(words, what, &name))
		return STATUS_USAGE;
	request->interfaces[request->interface_count++] = (struct named_interface){ name, ifindex };
	return STATUS_DONE;
}

int request_take_address(struct request *request, struct words *words, const char *keyword,
			 struct teplane_address *address)
{
	const char *text;

	if (words_text(words, "address", &text))
		return STATUS_USAGE;
	request_about(request, keyword, text);
	return parse_address(keyword, text, address);
}

int request_resolve(struct request *request)
{
	int status = session_connect();

	if (!status && !request->all_devices && !request->device_name)
		status = session_device(&request->device_name);
	for (unsigned int i = 0; !status && i < request->interface_count; i++)
		status = interface_index(request->interfaces[i].name,
					 request->interfaces[i].ifindex);
	if (!status && request->device_name)
		status = interface_index(request->device_name, &request->ifindex);
	return status;
}

/* The refusal of a listing may name no attribute, but a listing has one interface at most. */
static const char *blamed_interface(const struct request *request,
				    const struct teplane_error *error)
{
	if (refusal_blames_interface(error))
		return interface_name(error->number);
	return !error->attr && request->interface_count ? request->interfaces[0].name : NULL;
}

int request_finish(const struct request *request, int result)
{
	const struct teplane_error *error;
	const char *port;

	if (result == TEPLANE_INTERRUPTED)
		warn_of_interruption();
	if (result >= 0)
		return STATUS_DONE;

	error = teplane_error(session.te);
	port = blamed_interface(request, error);
	if (error->code == ENXIO && port)
		return refused("%s is not a port of %s; add it with \"tectl port add %s\"", port,
			       request->device_name, port);
	if (error->code == ENOENT && !error->attr && request->subject_keyword)
		return refused("%s %s: %s", request->subject_keyword, request->subject,
			       error->message);
	return refusal_explain(request->device_name,
			       request->subject_keyword ? NULL : request->subject);
}
