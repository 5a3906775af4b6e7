// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "clock.h"
#include "lib/rate.h"
#include "lib/report.h"
#include "node.h"
#include "offer.h"
#include "scale.h"

/* tc cannot express the bucket of a link that is much slower or faster. */
#define MIN_RATE 1e3
#define MAX_RATE 1e12
#define MIN_FACTOR 1e-15
#define MAX_FACTOR 1e6

/* Of one CPU. The rest is for a load factor, and for whatever else the machine does. */
#define SHARE 0.25
/* Whatever the demands, one flow should be able to fill the fastest link on a path this long. */
#define PATH_HOPS 8
#define ROUNDS 15
#define FRAMES_A_ROUND 32

int parse_factor(const char *what, const char *text, double *factor)
{
	char *end;

	*factor = strtod(text, &end);
	if (*end == '/')
		*factor /= strtod(end + 1, &end);
	if (*end || !(*factor >= MIN_FACTOR && *factor <= MAX_FACTOR))
		return bad_usage("%s \"%s\" is not a number such as 1.5 or 1/1000, from %g to %g",
				 what, text, MIN_FACTOR, MAX_FACTOR);
	return STATUS_DONE;
}

const char *format_scale(double scale, char text[SCALE_TEXT_SIZE])
{
	snprintf(text, SCALE_TEXT_SIZE, scale < 1 ? "1/%.10g" : "%.10g", fmax(scale, 1 / scale));
	return text;
}

static bool talk_to_self(int fd)
{
	struct sockaddr_in6 self = { .sin6_family = AF_INET6, .sin6_addr = in6addr_any };
	struct ifreq loopback = { .ifr_name = "lo", .ifr_flags = IFF_UP };
	socklen_t size = sizeof(self);

	return !ioctl(fd, SIOCSIFFLAGS, &loopback) && !bind(fd, (struct sockaddr *)&self, size) &&
	       !getsockname(fd, (struct sockaddr *)&self, &size) &&
	       !connect(fd, (struct sockaddr *)&self, size);
}

static int compare_times(const void *a, const void *b)
{
	double first = *(const double *)a, second = *(const double *)b;

	return (first > second) - (first < second);
}

/* The median, since the first rounds are cold and any may be interrupted. */
static double time_a_frame(int fd)
{
	char payload[OFFER_PAYLOAD] = { 0 };
	double times[ROUNDS];

	for (int round = 0; round < ROUNDS; round++) {
		double start = clock_now();

		for (int i = 0; i < FRAMES_A_ROUND; i++) {
			send(fd, payload, sizeof(payload), 0);
			recv(fd, payload, sizeof(payload), MSG_DONTWAIT);
		}
		times[round] = (clock_now() - start) / FRAMES_A_ROUND;
	}
	qsort(times, ROUNDS, sizeof(*times), compare_times);
	return times[ROUNDS / 2];
}

/* A datagram through the loopback interface stands for a frame over one link. */
static int time_a_hop(double *seconds)
{
	int status = node_enter_scratch(), fd;

	if (status)
		return status;
	fd = socket(AF_INET6, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd >= 0 && talk_to_self(fd))
		*seconds = time_a_frame(fd);
	else
		status = refused("cannot time this machine: %s; give --scale", strerror(errno));
	if (fd >= 0)
		close(fd);
	node_leave();
	return status;
}

/* In bit/s, summed over every link, those of the hosts too. */
static double work_of(const struct lab *lab)
{
	double work = 2 * lab_demand(lab), fastest = 0;

	list_for_each(end, &lab->ends) {
		work += end->load;
		fastest = fmax(fastest, end->rate);
	}
	return fmax(work, PATH_HOPS * fastest);
}

int scale_to_fit(struct lab *lab)
{
	double hop, divisor, unit;

	if (time_a_hop(&hop))
		return STATUS_REFUSED;
	divisor = fmax(work_of(lab) / OFFER_FRAME_BITS * hop / SHARE, 1);
	unit = pow(10, floor(log10(divisor)));
	lab->scale = 1 / (ceil(divisor / unit) * unit);
	return STATUS_DONE;
}

double scale_rate(const struct lab *lab, const struct end *end)
{
	return end->rate ? fmax(round(end->rate * lab->scale), MIN_RATE) : 0;
}

int scale_check(const struct lab *lab)
{
	char text[RATE_TEXT_SIZE];
	int slow = 0;

	list_for_each(end, &lab->ends) {
		if (scale_rate(lab, end) > MAX_RATE)
			return bad_usage("at this scale, %s of %s would be over %s", end->port,
					 end->router->key, rate_text(MAX_RATE, text));
		slow += end->rate && end->rate * lab->scale < MIN_RATE;
	}
	if (slow)
		report("at this scale, %d of the ports would be under %s, and get that instead",
		       slow, rate_text(MIN_RATE, text));
	return STATUS_DONE;
}
