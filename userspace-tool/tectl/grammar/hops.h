/* SPDX-License-Identifier: GPL-2.0 */
/* Next hops, which groups, routes and labels have in common. The parsers return an enum status. */
#ifndef TECTL_HOPS_H
#define TECTL_HOPS_H

#include "tectl/cli/request.h"

extern const char hops_usage[];

/* Takes next hops if they come next, and otherwise leaves @hops empty. */
int hops_parse(struct words *words, struct request *request, struct teplane_nexthops *hops);
/* One next hop, which must be there, without what only a member of a group has. */
int path_parse(struct words *words, struct request *request);
/* The ID of a group that may exist. */
int group_id_parse(struct words *words, struct request *request, uint32_t *id);

/* What tells a next hop from the others of its entry. */
void path_print(const struct teplane_nexthop *hop);
void hops_print(const struct teplane_nexthops *hops);
/* With -s, text gets a line for each next hop. These end the entry. */
void hops_print_details(const struct teplane_nexthops *hops);

#endif
