/* SPDX-License-Identifier: GPL-2.0 */
/* Interfaces' names and indexes. What has been looked up is kept until interfaces_forget(). */
#ifndef TECTL_INTERFACE_H
#define TECTL_INTERFACE_H

#include <stdbool.h>
#include <stdint.h>

/* No interface has such an index, and no file has so many devices that an alias could reach it. */
#define INTERFACE_FIRST_MISSING 0xc0000000U

/* Its index. A name that no interface has gets a number too, which leads back to the name. */
uint32_t interface_number(const char *name);

static inline bool interface_is_missing(uint32_t number)
{
	return number >= INTERFACE_FIRST_MISSING;
}

/* Refuses a name that no interface has. Returns an enum status. */
int interface_index(const char *name, uint32_t *ifindex);
const char *interface_name(uint32_t number);
/* From now on the interface has this name, even once it has gone. An empty name is ignored. */
void interface_remember(uint32_t number, const char *name);

void interfaces_forget(void);
void interfaces_close(void);

#endif
