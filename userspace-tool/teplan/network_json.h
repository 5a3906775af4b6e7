/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_NETWORK_JSON_H
#define TE_NETWORK_JSON_H

#include <json-c/json.h>

#include "network.h"

/* An object with "name", "nodes", "links" and "demands", which the caller must put. */
struct json_object *network_json(const struct network *network);
/* Prints in the fewest digits that read back the same, and a whole number with no fraction. */
struct json_object *json_number(double value);

#endif
