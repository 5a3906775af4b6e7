// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <stddef.h>

#include "interrupt.h"

static volatile sig_atomic_t pending;

static void note(int number)
{
	pending = number;
}

void interrupt_defer(void)
{
	static const int numbers[] = { SIGHUP, SIGINT, SIGPIPE, SIGTERM };
	struct sigaction action = { .sa_handler = note }, old;

	/* What nohup has ignored stays so. */
	for (size_t i = 0; i < sizeof(numbers) / sizeof(*numbers); i++)
		if (!sigaction(numbers[i], NULL, &old) && old.sa_handler != SIG_IGN)
			sigaction(numbers[i], &action, NULL);
}

bool interrupted(void)
{
	return pending;
}

void interrupt_deliver(void)
{
	if (!pending)
		return;
	signal(pending, SIG_DFL);
	raise(pending);
}
