// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <teplane.h>
#include <unistd.h>

#include "config.h"
#include "folder.h"
#include "html.h"
#include "lab_json.h"
#include "lib/report.h"
#include "notes.h"
#include "plan_json.h"
#include "signalling.h"

#define MAX_FOLDER (PATH_MAX - 2 * NAME_MAX)
#define DRAFT ".teplan-draft"

/* The routers' files for tectl follow these, and then any for tesigd. */
enum { FILE_LAB, FILE_PLAN, FILE_REPORT, FILE_ROUTERS };

static const char *const names[] = { "lab.json", "plan.json", "report.html", "routers" };
static const char *const marks[] = {
	"{\n  \"written_by\": \"teplan\"",
	"{\"written_by\":\"teplan\"",
	HTML_MARK,
};

struct folder {
	const char *path;
	const struct design *design;
	struct site site;
	struct routes routes;
	struct signalling signalling;
};

static bool begins_with(const char *path, const char *mark)
{
	char start[2 * NAME_MAX] = "";
	struct stat status;
	FILE *file = !lstat(path, &status) && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;

	if (!file)
		return false;
	start[fread(start, 1, sizeof(start) - 1, file)] = '\0';
	fclose(file);
	return !strncmp(start, mark, strlen(mark));
}

/* A copy under another name is the user's. */
static bool is_routers_own(const char *path)
{
	const char *name = strrchr(path, '/') + 1, *suffix = strchr(name, '.');
	char mark[2 * NAME_MAX];

	if (!suffix || (strcmp(suffix, ".conf") != 0 && strcmp(suffix, ".tesigd") != 0))
		return false;
	snprintf(mark, sizeof(mark), CONFIG_MARK " for %.*s,", (int)(suffix - name), name);
	return begins_with(path, mark);
}

static bool exists(const char *path)
{
	struct stat status;

	return !lstat(path, &status);
}

static int count_files(const struct site *site, bool signal)
{
	return FILE_ROUTERS + site->network->nodes.count * (signal ? 2 : 1);
}

static void path_of(const char *folder, const struct site *site, int file, const char *suffix,
		    char path[PATH_MAX])
{
	int nodes = site->network->nodes.count;

	if (file < FILE_ROUTERS)
		snprintf(path, PATH_MAX, "%s/%s%s", folder, names[file], suffix);
	else
		snprintf(path, PATH_MAX, "%s/%s/%s.%s%s", folder, names[FILE_ROUTERS],
			 site->routers[(file - FILE_ROUTERS) % nodes].key,
			 file < FILE_ROUTERS + nodes ? "conf" : "tesigd", suffix);
}

static int make_folders(const char *folder)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s/", folder, names[FILE_ROUTERS]);
	for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
		*slash = '\0';
		if (mkdir(path, 0777) && errno != EEXIST)
			return bad_usage("cannot make the folder %s: %s", path, strerror(errno));
	}
	if (access(path, W_OK))
		return bad_usage("cannot write in %s: %s", path, strerror(errno));
	return STATUS_DONE;
}

/* Only an earlier plan's files are replaced. */
static int check_files(const char *folder, const struct site *site, bool signal)
{
	char path[PATH_MAX];

	for (int file = 0; file < count_files(site, signal); file++) {
		path_of(folder, site, file, "", path);
		if (exists(path) &&
		    !(file < FILE_ROUTERS ? begins_with(path, marks[file]) : is_routers_own(path)))
			return bad_usage(
				"%s is not from an earlier plan; move it, or give --out another folder",
				path);
	}
	return STATUS_DONE;
}

int folder_check(const char *path, const struct network *network, bool signal)
{
	int status = STATUS_DONE;
	struct site site;

	if (strlen(path) > MAX_FOLDER)
		return bad_usage("the name for --out is longer than %d bytes", MAX_FOLDER);
	if (network->nodes.count > SITE_MAX_ROUTERS)
		return bad_usage("--out takes at most %d routers, and there are %d",
				 SITE_MAX_ROUTERS, network->nodes.count);
	site_init(&site, network);
	for (int i = 0; i < network->nodes.count && !status; i++)
		if (site.routers[i].ports.count > TEPLANE_MAX_PORTS)
			status = bad_usage("%s has %d links, and a router has ports for %d",
					   network->nodes.at[i].name,
					   site.routers[i].ports.count - 1, TEPLANE_MAX_PORTS - 1);
	status = status ?: check_files(path, &site, signal) ?: make_folders(path);
	site_free(&site);
	return status;
}

static void write_report(FILE *file, const struct design *design)
{
	notes_t notes = notes_on(design);

	html_write(file, &(struct html_content){
				 .network = design->network,
				 .outcomes = design->outcomes,
				 .outcome_count = design->outcome_count,
				 .chosen = design->chosen,
				 .plan = &design->plan,
				 .notes = notes.at,
				 .note_count = notes.count,
			 });
	notes_free(&notes);
}

static int write_draft(const struct folder *folder, int index)
{
	int node = index - FILE_ROUTERS, nodes = folder->site.network->nodes.count;
	char path[PATH_MAX];
	FILE *file;
	bool failed;

	path_of(folder->path, &folder->site, index, DRAFT, path);
	unlink(path);
	file = fopen(path, "wxe");
	if (!file)
		return bad_usage("cannot write %s: %s", path, strerror(errno));
	if (index == FILE_LAB)
		lab_json_write(file, folder->design, &folder->site);
	else if (index == FILE_PLAN)
		plan_json_write(file, folder->design);
	else if (index == FILE_REPORT)
		write_report(file, folder->design);
	else if (node < nodes)
		config_write(file, folder->design, &folder->site, &folder->routes, node);
	else
		signalling_write(file, &folder->signalling, &folder->site, node - nodes);
	failed = ferror(file);
	if (fclose(file) || failed)
		return bad_usage("cannot write %s: %s", path, strerror(errno));
	return STATUS_DONE;
}

static void remove_old_routers(const char *folder)
{
	char path[PATH_MAX];
	struct dirent *entry;
	DIR *routers;

	snprintf(path, sizeof(path), "%s/%s", folder, names[FILE_ROUTERS]);
	routers = opendir(path);
	if (!routers)
		return;
	while ((entry = readdir(routers))) {
		snprintf(path, sizeof(path), "%s/%s/%s", folder, names[FILE_ROUTERS],
			 entry->d_name);
		if (is_routers_own(path))
			unlink(path);
	}
	closedir(routers);
}

/* Every file is written before any replaces an old one, so a full disk leaves the old plan. */
static int write_files(const struct folder *folder)
{
	int files = count_files(&folder->site, folder->design->options->signal);
	int status = STATUS_DONE, begun = 0;
	char draft[PATH_MAX], path[PATH_MAX];

	while (begun < files && !status)
		status = write_draft(folder, begun++);
	if (!status)
		remove_old_routers(folder->path);
	for (int i = 0; i < begun; i++) {
		path_of(folder->path, &folder->site, i, DRAFT, draft);
		path_of(folder->path, &folder->site, i, "", path);
		if (!status && rename(draft, path))
			status = bad_usage("cannot write %s: %s", path, strerror(errno));
		if (status)
			unlink(draft);
	}
	return status;
}

int folder_write(const char *path, const struct design *design)
{
	struct folder folder = { .path = path, .design = design };
	int status;

	site_init(&folder.site, design->network);
	status =
		design->options->signal ? signalling_init(&folder.signalling, design) : STATUS_DONE;
	status = status ?: routes_init(&folder.routes, design) ?: write_files(&folder);
	signalling_free(&folder.signalling);
	routes_free(&folder.routes);
	site_free(&folder.site);
	return status;
}
