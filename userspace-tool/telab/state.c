// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <json.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/report.h"
#include "state.h"

#define LOCK STATE_FOLDER "/lock"
#define LAB STATE_FOLDER "/lab.json"
#define DRAFT LAB ".new"

bool state_exists(void)
{
	return !access(STATE_FOLDER, F_OK);
}

/* Unlike flock(), this kind of lock does not pass to a child that outlives a killed telab. */
int state_lock(void)
{
	struct flock lock = { .l_type = F_WRLCK };
	int fd = open(LOCK, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	struct stat status;

	if (fd < 0)
		return refused("cannot open " LOCK ": %s", strerror(errno));
	if (!fcntl(fd, F_SETLK, &lock) && !fstat(fd, &status) && status.st_nlink)
		return STATUS_DONE;
	fcntl(fd, F_GETLK, &lock);
	close(fd);
	if (lock.l_type == F_UNLCK || !lock.l_pid)
		return refused("another telab is at work; try again");
	return refused("another telab, process %d, is at work; wait for it, or end it", lock.l_pid);
}

static int refuse_unfinished(void)
{
	return refused("a lab is half built; unless a telab is still at work, run \"telab down\"");
}

int state_create(void)
{
	int status;

	/* Anyone may see what the lab is. */
	umask(022);
	if (mkdir(STATE_FOLDER, 0755)) {
		if (errno != EEXIST)
			return refused("cannot make " STATE_FOLDER ": %s", strerror(errno));
		if (access(LAB, F_OK))
			return refuse_unfinished();
		return refused("a lab is already up; run \"telab down\" first");
	}
	status = state_lock();
	if (!status && mkdir(STATE_NODES, 0755))
		return refused("cannot make " STATE_NODES ": %s", strerror(errno));
	return status;
}

/* The resolver takes a key of digits alone for an IPv4 address, hence "KEY.router". */
static int save_hosts(const struct lab *lab)
{
	FILE *file = fopen(STATE_HOSTS, "we");
	char text[VALUE_TEXT_SIZE];

	if (file) {
		fputs("127.0.0.1 localhost\n::1 localhost\n", file);
		list_for_each(router, &lab->routers) {
			fprintf(file, "%s %s %s.router\n", format_address(&router->address, text),
				router->key, router->key);
			fprintf(file, "%s %s\n", format_address(&router->host, text),
				router->host_key);
		}
	}
	if (!file || ferror(file) | fclose(file))
		return refused("cannot write " STATE_HOSTS ": %s", strerror(errno));
	return STATUS_DONE;
}

int state_save(const struct lab *lab)
{
	if (save_hosts(lab))
		return STATUS_REFUSED;
	json_object_object_add(lab->source, "scale", must_have(json_object_new_double(lab->scale)));
	if (json_object_to_file(DRAFT, lab->source) || rename(DRAFT, LAB))
		return refused("cannot write " LAB ": %s", strerror(errno));
	return STATUS_DONE;
}

int state_load(struct lab *lab)
{
	*lab = (struct lab){ 0 };
	if (!state_exists())
		return refused("no lab is up; start one with \"telab up DIR\"");
	if (access(LAB, F_OK))
		return refuse_unfinished();
	if (lab_read(LAB, lab))
		return STATUS_REFUSED;
	lab->scale = json_object_get_double(json_object_object_get(lab->source, "scale"));
	return STATUS_DONE;
}

void state_withdraw(void)
{
	unlink(LAB);
}

static void remove_logs(void)
{
	DIR *logs = opendir(STATE_LOGS);
	const struct dirent *entry;

	if (!logs)
		return;
	while ((entry = readdir(logs)))
		unlinkat(dirfd(logs), entry->d_name, 0);
	closedir(logs);
}

int state_remove(void)
{
	static const char *const paths[] = { DRAFT,	  STATE_HOSTS, STATE_LOGS,
					     STATE_NODES, LOCK,	       STATE_FOLDER };

	remove_logs();
	for (size_t i = 0; i < sizeof(paths) / sizeof(*paths); i++)
		if (remove(paths[i]) && errno != ENOENT)
			return refused("cannot remove %s: %s", paths[i], strerror(errno));
	return STATUS_DONE;
}
