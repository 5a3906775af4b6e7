// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/genetlink.h>
#include <string.h>

#include "lib/print.h"
#include "lib/report.h"
#include "request.h"
#include "session.h"

void request_init(struct request *request, enum teplane_cmd cmd)
{
	struct genlmsghdr *header;

	request->message = mnl_nlmsg_put_header(request->buffer);
	request->device = NULL;
	request->all_devices = false;
	request->may_wait = false;
	request->context = NULL;
	request->mention_count = 0;
	header = mnl_nlmsg_put_extra_header(request->message, sizeof(*header));
	header->cmd = cmd;
	header->version = TEPLANE_GENL_VERSION;
}

void request_put_u32(struct request *request, enum teplane_attr type, uint32_t value)
{
	mnl_attr_put_u32(request->message, type, value);
}

void request_mention(struct request *request, const char *what, const char *word)
{
	request->mentions[request->mention_count++] = (struct mention){
		.attr = mnl_nlmsg_get_payload_tail(request->message),
		.what = what,
		.word = word,
	};
}

void request_put_interface(struct request *request, enum teplane_attr type, const char *name)
{
	request_mention(request, "", name);
	request->mentions[request->mention_count - 1].is_interface = true;
	/* Until it is sent, the attribute leads back to the name. */
	request_put_u32(request, type, request->mention_count - 1);
}

void request_view(const struct request *request, struct reply *view)
{
	reply_init(view, request->message);
	view->unsent = request;
}

void request_put_default(struct request *request, enum teplane_attr type, uint32_t value)
{
	struct reply view;

	request_view(request, &view);
	if (!view.attrs[type])
		request_put_u32(request, type, value);
}

static int resolve_names(struct request *request)
{
	int status = session_connect();

	if (!status && !request->all_devices && !request->device)
		status = session_device(&request->device);
	if (status)
		return status;
	if (request->device)
		request_put_interface(request, TEPLANE_A_DEVICE, request->device);

	for (unsigned int i = 0; !status && i < request->mention_count; i++) {
		const struct mention *mention = &request->mentions[i];
		uint32_t *ifindex = mnl_attr_get_payload(mention->attr);

		if (mention->is_interface)
			status = session_ifindex(mention->word, ifindex);
	}
	request->message->nlmsg_type = session.family;
	return status;
}

static int explain(const struct request *request, const struct netlink_outcome *outcome)
{
	const char *cause = session_cause(outcome);

	for (unsigned int i = 0; i < request->mention_count; i++) {
		const struct mention *mention = &request->mentions[i];

		/* The end of a dump has no offset, and a dump names one port at most. */
		if (outcome->offset ?
			    (const char *)mention->attr != request->buffer + outcome->offset :
			    outcome->error != ENXIO || !mention->is_interface)
			continue;
		if (outcome->error == ENXIO)
			return refused("%s is not a port of %s; add it with \"tectl port add %s\"",
				       mention->word, request->device, mention->word);
		return refused("%s%s%s: %s", mention->what, *mention->what ? " " : "",
			       mention->word, cause);
	}
	if (outcome->error == ENODEV && request->device)
		return refused("%s: %s", request->device, cause);
	if (outcome->error == ENOENT && request->mention_count && *request->mentions[0].what)
		return refused("%s %s: %s", request->mentions[0].what, request->mentions[0].word,
			       cause);
	return refused("%s", cause);
}

static int talk(struct request *request, netlink_reader *reader, void *data)
{
	struct netlink_outcome outcome;
	int status = resolve_names(request);

	if (status)
		return status;
	outcome = netlink_talk(session.generic, request->message, reader, data);
	if (request->may_wait &&
	    (outcome.error == EBUSY || outcome.error == ELOOP || outcome.interrupted))
		return STATUS_LATER;
	if (outcome.error)
		return explain(request, &outcome);
	if (outcome.interrupted)
		report("the table changed during the listing; entries that changed may be missing");
	return STATUS_DONE;
}

int request_send(struct request *request)
{
	return talk(request, NULL, NULL);
}

struct dump {
	reply_reader *reader;
	void *context;
	bool prints;
	bool begun;
};

static void read_reply(const struct nlmsghdr *message, void *data)
{
	struct dump *dump = data;
	struct reply reply;

	reply_init(&reply, message);
	reply.context = dump->context;
	if (dump->prints && !dump->begun)
		print_list_begin();
	dump->begun = true;
	if (dump->prints)
		print_entry_begin();
	dump->reader(&reply);
	if (dump->prints)
		print_entry_end();
}

int request_dump(struct request *request, reply_reader *reader)
{
	struct dump dump = { .reader = reader, .context = request->context };

	request->message->nlmsg_flags |= NLM_F_DUMP;
	return talk(request, reader ? read_reply : NULL, &dump);
}

int request_show(struct request *request, reply_reader *printer)
{
	struct dump dump = { .reader = printer, .prints = true };
	int status;

	request->message->nlmsg_flags |= NLM_F_DUMP;
	status = talk(request, read_reply, &dump);
	/* A refusal prints no empty list, which a script could take for the truth. */
	if (!dump.begun && !status)
		print_list_begin();
	if (dump.begun || !status)
		print_list_end();
	return status;
}
