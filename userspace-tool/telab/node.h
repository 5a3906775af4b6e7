/* SPDX-License-Identifier: GPL-2.0 */
/* The network namespaces of the routers and the hosts, by key. Those that return an int return an
 * enum status.
 *
 * Each is mounted in telab's own folder, and has only a symbolic link among those of "ip netns".
 * So whenever telab is killed, what is its own can be told from what is not.
 */
#ifndef TELAB_NODE_H
#define TELAB_NODE_H

#include <stdbool.h>
#include <sys/types.h>

#include "lib/list.h"

typedef LIST(ino_t) node_ids;

int node_create(const char *key);

/* Moves this process. It must leave one node before it enters the next. */
int node_enter(const char *key);
int node_enter_scratch(void);
void node_leave(void);

void nodes_identify(node_ids *ids);
bool nodes_hold(const node_ids *ids, pid_t process);
int nodes_remove(void);

#endif
