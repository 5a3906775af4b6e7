/* SPDX-License-Identifier: GPL-2.0 */
/* The 32-bit settings that have a bit in a @given field. */
#ifndef LIBTEPLANE_SETTINGS_H
#define LIBTEPLANE_SETTINGS_H

#include "reply.h"
#include "request.h"

struct setting {
	enum teplane_attr attr;
	enum teplane_given bit;
	size_t offset;
};

#define SETTING(type, field, NAME)                                            \
	{                                                                     \
		TEPLANE_A_##NAME, TEPLANE_GIVEN_##NAME, offsetof(type, field) \
	}

/* A table of settings ends with a row of zeros. Any bit of @given that it lacks is refused. */
void put_settings(struct request *request, const struct setting *table, const void *object,
		  uint32_t given);
/* Returns the bits of those that were present. */
uint32_t read_settings(const struct reply *reply, const struct setting *table, void *object);

void put_policy(struct request *request, const struct teplane_policy *policy);
struct teplane_policy read_policy(const struct reply *reply);

#endif
