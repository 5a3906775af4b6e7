/* SPDX-License-Identifier: GPL-2.0 */
/* From a member of a structure to the structure. */
#ifndef TESIGD_BASE_CONTAINER_H
#define TESIGD_BASE_CONTAINER_H

#include <stddef.h>

#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

#endif
