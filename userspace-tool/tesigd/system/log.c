// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/report.h"
#include "log.h"
#include "thread.h"

#define QUEUE_BYTES (4 << 20)
#define FINISH_SECONDS 1

struct text {
	char *at;
	size_t size, room;
};

/* A process has one standard error. */
static struct {
	pthread_mutex_t lock;
	pthread_cond_t filled;
	struct text queue;
	unsigned long dropped;
	bool is_finishing;
	pthread_t writer;
} out = { .lock = PTHREAD_MUTEX_INITIALIZER, .filled = PTHREAD_COND_INITIALIZER };

static bool append(struct text *text, const char *line)
{
	size_t size = strlen(line), room = 2 * (text->size + size);
	char *at;

	if (text->size + size > text->room) {
		at = realloc(text->at, room);
		if (!at)
			return false;
		text->at = at;
		text->room = room;
	}
	for (size_t i = 0; i < size; i++)
		text->at[text->size++] = line[i];
	return true;
}

static void enqueue(const char *line)
{
	pthread_mutex_lock(&out.lock);
	if (out.queue.size >= QUEUE_BYTES || !append(&out.queue, line))
		out.dropped++;
	pthread_cond_signal(&out.filled);
	pthread_mutex_unlock(&out.lock);
}

/* Each line goes out in one piece. Whoever shares the descriptor may have made it non-blocking. */
static void write_lines(const char *at, const char *end)
{
	while (at < end) {
		const char *last = memchr(at, '\n', end - at) ?: end - 1;
		ssize_t size = write(STDERR_FILENO, at, last + 1 - at);

		if (size >= 0)
			at += size;
		else if (errno == EAGAIN)
			poll(&(struct pollfd){ STDERR_FILENO, POLLOUT, 0 }, 1, -1);
		else if (errno != EINTR)
			return;
	}
}

/* Waits for lines, and takes them all. False once the log is finished. */
static bool take(struct text *text)
{
	unsigned long dropped;
	char line[128];

	pthread_mutex_lock(&out.lock);
	while (!out.queue.size && !out.is_finishing)
		pthread_cond_wait(&out.filled, &out.lock);
	*text = out.queue;
	dropped = out.dropped;
	out.queue = (struct text){ 0 };
	out.dropped = 0;
	pthread_mutex_unlock(&out.lock);
	if (dropped) {
		snprintf(line, sizeof(line), "%s: %lu lines were lost, as the log was not read\n",
			 program_invocation_short_name, dropped);
		append(text, line);
	}
	return text->size;
}

static void *write_all(void *context)
{
	struct text text;

	while (take(&text)) {
		write_lines(text.at, text.at + text.size);
		free(text.at);
	}
	return context;
}

static void finish(void)
{
	struct timespec deadline;

	pthread_mutex_lock(&out.lock);
	out.is_finishing = true;
	pthread_cond_signal(&out.filled);
	pthread_mutex_unlock(&out.lock);
	clock_gettime(CLOCK_REALTIME, &deadline);
	deadline.tv_sec += FINISH_SECONDS;
	pthread_timedjoin_np(out.writer, NULL, &deadline);
}

int log_start(void)
{
	int status = thread_start(&out.writer, write_all, NULL);

	if (status)
		return status;
	report_divert(enqueue);
	atexit(finish);
	return STATUS_DONE;
}
