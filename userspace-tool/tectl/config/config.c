// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "apply.h"
#include "lib/print.h"
#include "listing.h"
#include "marker.h"
#include "tectl/cli/session.h"
#include "tectl/grammar/owner.h"
#include "tectl/object/object.h"

static struct apply_options options;
static bool json_follows_verb;

static int config_save(struct request *request)
{
	struct teplane_filter *filter = &request->listing.filter;
	listing records = { 0 };
	int status;

	if (session.dry_run)
		return bad_usage("--dry-run is for \"config apply\"");
	/* At once, or a save that fails would leave an empty file, and that deletes everything. */
	puts(MARKER_BEGIN);
	fflush(stdout);

	filter->has_owner = true;
	status = listing_load(&records, filter);
	if (!status && session.device_is_option && !records.count)
		status = refused("there is no teplane device named %s", session.device);
	status = status ?: listing_print(&records);
	if (!status && !ferror(stdout))
		puts(MARKER_END);
	listing_free(&records);
	return status;
}

static bool accept_option(struct words *words)
{
	if (words_accept_unlisted(words, "-j") || words_accept_unlisted(words, "--json")) {
		json_follows_verb = true;
		return true;
	}
	return words_accept_once(words, "--dry-run", &options.dry_run) ||
	       words_accept_once(words, "--exit-code", &options.exit_code);
}

static int parse_apply(struct words *words, struct request *request)
{
	bool has_owner = false;
	int status = STATUS_DONE;

	options = (struct apply_options){ 0 };
	json_follows_verb = false;
	while (!status) {
		if (accept_option(words))
			continue;
		if (options.path && words_accept_once(words, "proto", &has_owner))
			status = owner_take(words, &options.owner);
		else if (!options.path && words_left(words) && strncmp(*words->next, "--", 2) != 0)
			options.path = *words->next++;
		else
			break;
	}
	if (status || words_end(words))
		return STATUS_USAGE;
	if (!options.path) {
		request->wanted = WANT_FILE;
		return bad_usage("the file is missing after \"apply\"");
	}
	options.dry_run |= session.dry_run;
	if (options.exit_code && !options.dry_run)
		return bad_usage("--exit-code goes with --dry-run");
	return STATUS_DONE;
}

/* The next lines of a batch go on with the output and the device that they had. */
static int config_apply(struct request *request)
{
	bool json = print_is_json();
	char device[IFNAMSIZ];
	int status;

	(void)request;
	memcpy(device, session.device, sizeof(device));
	print_setup(json || json_follows_verb, print_is_pretty());
	status = apply(&options);
	print_setup(json, print_is_pretty());
	session_use(device);
	return status;
}

static const struct verb verbs[] = {
	{ "save", owner_filter_parse, .run = config_save },
	{ "apply", parse_apply, .run = config_apply },
	{ 0 },
};

const struct object config_object = {
	.name = "config",
	.usage = "config save [proto OWNER] | apply [--dry-run [--exit-code]] FILE [proto OWNER]\n",
	.verbs = verbs,
};
