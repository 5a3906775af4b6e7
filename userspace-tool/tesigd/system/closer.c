// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "closer.h"
#include "lib/report.h"
#include "thread.h"

#define MAX_WAITING 64
#define INTERRUPT_MICROSECONDS 1000

static void ignore(int number)
{
	(void)number;
}

static void mask_alarm(int how)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGALRM);
	pthread_sigmask(how, &set, NULL);
}

/* A signal ends a socket's lingering, so one client cannot keep the others waiting. */
static void *close_all(void *context)
{
	const struct timeval soon = { .tv_usec = INTERRUPT_MICROSECONDS };
	struct closer *closer = context;
	int fd;

	mask_alarm(SIG_UNBLOCK);
	while (TEMP_FAILURE_RETRY(read(closer->pipe[0], &fd, sizeof(fd))) == sizeof(fd)) {
		setitimer(ITIMER_REAL, &(struct itimerval){ soon, soon }, NULL);
		close(fd);
		setitimer(ITIMER_REAL, &(struct itimerval){ 0 }, NULL);
		closer->waiting--;
	}
	return NULL;
}

int closer_start(struct closer *closer)
{
	pthread_t thread;

	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = ignore }, NULL);
	mask_alarm(SIG_BLOCK);
	if (pipe2(closer->pipe, O_CLOEXEC))
		return refused("cannot start a thread: %s", strerror(errno));
	return thread_start(&thread, close_all, closer);
}

/* The pipe has room for far more than can be waiting. */
void closer_give(struct closer *closer, int fd)
{
	closer->waiting++;
	if (write(closer->pipe[1], &fd, sizeof(fd)) < 0)
		report("cannot close a client's socket: %s", strerror(errno));
}

bool closer_is_behind(const struct closer *closer)
{
	return closer->waiting >= MAX_WAITING;
}
