// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "blame.h"
#include "lib/report.h"
#include "tectl/cli/interface.h"
#include "tectl/cli/refusal.h"
#include "tectl/grammar/owner.h"

static const struct origin *find(const struct config_file *file, uint32_t device, enum kind kind,
				 uint32_t number)
{
	return origins_find(&file->origins,
			    &(struct key){ .device = device, .kind = kind, .number = number });
}

/* This and the next return STATUS_DONE if they know no more than the module has said. */
static int blame_port(const struct config_file *file, uint32_t device, uint32_t ifindex)
{
	const struct teplane_port *port = config_file_port(file, device, ifindex);
	const char *name = interface_name(ifindex);

	if (ifindex == device)
		return STATUS_DONE;
	if (!port)
		return refused("%s is not a port of %s in this file; add \"port add %s\"", name,
			       interface_name(device), name);
	if (port->role == TEPLANE_ROLE_BRIDGED)
		return refused("%s is bridged, by line %u; name the device instead", name,
			       find(file, device, KIND_PORT, ifindex)->line);
	return STATUS_DONE;
}

/* The module makes the groups that nest none first, so it misses one that nests too deep. */
static int blame_group(const struct config_file *file, const struct key *user,
		       const struct teplane_error *error)
{
	bool is_itself = user->kind == KIND_GROUP && user->number == error->number;

	if (error->code == ENOENT && !find(file, user->device, KIND_GROUP, error->number))
		return refused("there is no group %u in this file", error->number);
	if (error->code == ENOENT || (error->code == ELOOP && is_itself))
		return refused("groups nest one level deep, and group %u contains a group",
			       error->number);
	return STATUS_DONE;
}

static int blame_entry(const struct config_file *file, const struct key *key,
		       const struct teplane_error *error)
{
	char prefix[VALUE_TEXT_SIZE];
	int status = STATUS_DONE;

	if (key->kind == KIND_DEVICE)
		return refusal_explain_device(interface_name(key->device));
	if (key->kind == KIND_PORT && interface_is_missing(key->number))
		return refused("there is no interface named %s", interface_name(key->number));
	if (error->code == EEXIST && error->owner >= 0)
		return refused("%s belongs to %s", key_text(key), owner_word(error->owner));
	if (key->kind != KIND_PORT && refusal_blames_interface(error))
		status = blame_port(file, key->device, error->number);
	else if (error->attr == TEPLANE_A_GROUP)
		status = blame_group(file, key, error);
	if (status)
		return status;
	return refusal_explain(interface_name(key->device),
			       key->dst.size ? format_prefix(&key->dst, prefix) : NULL);
}

int blame_file(const struct config_file *file)
{
	const struct teplane_error *error = teplane_error(session.te);

	/* The flushes follow the file's entries, and have no line. */
	if (error->request >= 0 && error->request < file->origins.list.count) {
		const struct origin *origin = &file->origins.list.at[error->request];

		report_locate(file->name, origin->line);
		return blame_entry(file, &origin->key, error);
	}
	report_locate(file->name, 0);
	if (error->committed)
		return refused("the file has been applied, but its changes cannot be listed: %s",
			       error->message);
	if (error->code == EBUSY && error->attr == TEPLANE_A_GROUP)
		return refused("group %u cannot go, as an entry of another owner uses it",
			       error->number);
	return refusal_explain(NULL, NULL);
}
