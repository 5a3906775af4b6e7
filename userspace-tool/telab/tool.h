/* SPDX-License-Identifier: GPL-2.0 */
/* Runs ip, tc and tectl in a node. A process is slow to start under emulation, so each gets a batch
 * of lines. Those that return an int return an enum status.
 */
#ifndef TELAB_TOOL_H
#define TELAB_TOOL_H

#include <stdio.h>
#include <sys/types.h>

/* Adds to PATH where root's tools are, and the folder that telab itself is in. */
void tool_extend_path(void);

int tool_run(const char *node, const char *const argv[]);
/* Returns the JSON that it prints, or NULL. Its messages are dropped. */
struct json_object *tool_ask(const char *node, const char *const argv[]);
/* Starts it in a session of its own, which outlasts telab. */
int tool_detach(const char *node, const char *const argv[], FILE *log, pid_t *child);
/* Reports a tool that has ended as waitpid() says. */
int tool_failure(const char *node, const char *tool, int ending);

FILE *batch_begin(void);
/* Closes @batch. An empty one starts no process. */
int batch_run(FILE *batch, const char *node, const char *tool);

#endif
