// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "apply.h"
#include "blame.h"
#include "difference.h"
#include "lib/print.h"
#include "lib/report.h"
#include "tectl/cli/refusal.h"

struct job {
	const struct apply_options *options;
	struct config_file file;
	listing old, new;
};

/* A flush spares what its batch names. A failure here shows in the commit. */
static void add_flushes(const struct config_file *file, uint32_t owner)
{
	list_for_each(device, &file->devices) {
		teplane_port_flush(session.te, device->ifindex);
		teplane_group_flush(session.te, device->ifindex, owner);
		teplane_route_flush(session.te, device->ifindex, owner);
		teplane_label_flush(session.te, device->ifindex, owner);
	}
	if (!session.device_is_option)
		teplane_device_flush(session.te);
}

static int note_change(const struct teplane_event *event, void *context)
{
	struct job *job = context;
	bool deleted;
	struct any_entry entry = entry_of_event(event, &deleted);

	if (entry.kind)
		listing_add(deleted ? &job->old : &job->new, &entry);
	return 0;
}

static bool lists_changes(const struct apply_options *options)
{
	return options->dry_run || print_is_json();
}

static int run_batch(struct job *job)
{
	const struct apply_options *options = job->options;
	int status;

	if (teplane_batch_begin(session.te))
		return refusal_explain(NULL, NULL);
	status = config_file_read(&job->file, options->path);
	if (status) {
		teplane_batch_abort(session.te);
		return status;
	}
	add_flushes(&job->file, options->owner);
	if (teplane_batch_commit(session.te, options->dry_run ? TEPLANE_CHECK_ONLY : 0,
				 lists_changes(options) ? note_change : NULL, job) < 0)
		return blame_file(&job->file);
	return STATUS_DONE;
}

static int compare_texts(struct job *job)
{
	job->file.records = &job->new;
	return config_file_read(&job->file, job->options->path) ?: listing_load(&job->old, NULL);
}

/* Anyone may list the tables, but a check by the module needs the privilege of a change. */
static bool may_check(void)
{
	teplane_batch_begin(session.te);
	return teplane_batch_commit(session.te, TEPLANE_CHECK_ONLY, NULL, NULL) != -EPERM;
}

static void warn_of_empty_input(bool dry_run)
{
	const char *verb = dry_run ? "would be" : "has been";

	if (session.device_is_option)
		report("warning: the input has no commands, so %s %s emptied", session.device,
		       verb);
	else
		report("warning: the input has no commands, so every device %s deleted", verb);
}

static bool has_port_or_route(const struct config_file *file, uint32_t device)
{
	list_for_each(origin, &file->origins.list)
		if (origin->key.device == device &&
		    (origin->key.kind == KIND_PORT || origin->key.kind == KIND_ROUTE))
			return true;
	return false;
}

static void warn_of_firewall(const struct config_file *file)
{
	firewall_check_again(&session.firewall);
	list_for_each(device, &file->devices)
		if (has_port_or_route(file, device->ifindex))
			firewall_check_wanted(&session.firewall, device);
}

static int conclude(struct job *job)
{
	const struct apply_options *options = job->options;
	bool differs =
		lists_changes(options) && difference_print(&job->old, &job->new, options->owner);

	warnings_print(&job->file.warnings, job->file.name);
	report_locate(job->file.name, 0);
	warn_of_firewall(&job->file);
	if (!job->file.has_commands)
		warn_of_empty_input(options->dry_run);
	if (differs && job->file.records)
		report("warning: without CAP_NET_ADMIN, the module has not checked these changes");
	return differs && options->exit_code ? STATUS_DIFFERENT : STATUS_DONE;
}

/* Bad usage in the file is found even without the module, and comes first. */
static int refuse_without_module(struct job *job)
{
	int error = errno;

	job->file.records = &job->new;
	return config_file_read(&job->file, job->options->path) ?: session_unreachable(error);
}

int apply(const struct apply_options *options)
{
	struct job job = { .options = options };
	int status;

	if (!session_try_connect())
		status = refuse_without_module(&job);
	else if (options->dry_run && !may_check())
		status = compare_texts(&job);
	else
		status = run_batch(&job);
	status = status ?: conclude(&job);
	report_locate(NULL, 0);
	config_file_free(&job.file);
	listing_free(&job.old);
	listing_free(&job.new);
	return status;
}
