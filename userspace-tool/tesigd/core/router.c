// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>

#include "router.h"

#define MAX_LOG_LINE 512

void router_log(const struct router *router, const char *format, ...)
{
	char line[MAX_LOG_LINE];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	router->system->log(router->system, line);
}

/* The upper half of a linear congruential generator, with Knuth's constants. It keeps no secret. */
uint32_t router_random(struct router *router)
{
	router->random_state = router->random_state * 6364136223846793005 + 1442695040888963407;
	return router->random_state >> 32;
}

int64_t router_jitter(struct router *router, int64_t mean)
{
	return mean / 2 + router_random(router) % (mean + 1);
}

uint64_t router_next_sequence(struct router *router)
{
	uint64_t now = router->system->read_wall_clock(router->system);

	router->sequence = now > router->sequence ? now : router->sequence + 1;
	return router->sequence;
}
