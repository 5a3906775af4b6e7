/* SPDX-License-Identifier: GPL-2.0 */
/* What groups, routes and labels have in common: next hops, group IDs and owners.
 *
 * A parser takes its words if they come next, and otherwise leaves them.
 */
#ifndef TECTL_HOPS_H
#define TECTL_HOPS_H

#include "lib/words.h"
#include "request.h"

extern const char hops_usage[];
extern names owners;

/* Sets *@found if there were next hops. */
int hops_parse(struct words *words, struct request *request, bool *found);
/* One next hop, which must be there, without what only a member of a group has. */
int path_parse(struct words *words, struct request *request);
int group_id_parse(struct words *words, struct request *request);
int owner_parse(struct words *words, struct request *request, bool *seen);

/* What tells a next hop from the others of its entry. */
void path_print(const struct reply *hop);
void hops_print(const struct reply *entry);
/* With -s, text gets a line for each next hop. These end the entry. */
void hops_print_details(const struct reply *entry);
void owner_print(const struct reply *entry);

#endif
