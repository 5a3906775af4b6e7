/* SPDX-License-Identifier: GPL-2.0 */
/* All that one daemon knows. A process may hold many, as the simulator does. */
#ifndef TESIGD_CORE_ROUTER_H
#define TESIGD_CORE_ROUTER_H

#include "clock.h"
#include "config.h"

struct router {
	struct system *system;
	struct clock clock;
	struct config *config;
	struct instance *instances[MAX_PROTOCOLS]; /* NULL where the file does not ask for one */

	uint64_t random_state;
	uint64_t sequence;
	/* When the entries of an earlier run go, unless they are claimed. 0 if there are none. */
	int64_t recovery_ends;
	struct timer recovery_timer;

	/* Each of these belongs to the file of that name. */
	struct plane *plane;
	struct labels *labels;
	struct fib *fib;
	struct interfaces *interfaces;
	struct links *links;
	struct ted *ted;
};

/* Calls a hook of each running protocol that has it. */
#define router_tell(router, hook, ...)                                       \
	for (int index_ = 0; index_ < MAX_PROTOCOLS; index_++) {             \
		struct instance *instance_ = (router)->instances[index_];    \
                                                                             \
		if (instance_ && instance_->protocol->hook)                  \
			instance_->protocol->hook(instance_, ##__VA_ARGS__); \
	}

void router_log(const struct router *router, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

uint32_t router_random(struct router *router);
/* A time from half of @mean to half as much again. */
int64_t router_jitter(struct router *router, int64_t mean);
/* For a signed message. It always rises, after a restart too unless the clock was put back. */
uint64_t router_next_sequence(struct router *router);

static inline int64_t router_now(const struct router *router)
{
	return router->clock.now;
}

static inline const struct identity *router_self(const struct router *router)
{
	return &router->config->self;
}

#endif
