/* SPDX-License-Identifier: GPL-2.0 */
/* Sends the demands between the hosts as paced UDP, and counts what arrives. */
#ifndef TELAB_OFFER_H
#define TELAB_OFFER_H

#include "lab.h"

/* A frame, from its Ethernet header on, and its UDP payload in bytes. */
#define OFFER_FRAME_BITS 10000
#define OFFER_PAYLOAD (OFFER_FRAME_BITS / 8 - 14 - 40 - 8)

struct offer {
	const struct lab *lab;
	struct host *hosts;
	double *bounds; /* for each demand, the sum of it and those before */
	int arrivals;	/* an epoll instance */
	uint64_t due;	/* what a machine that kept up would have sent */
	uint64_t sent;
	uint64_t received;
};

/* Returns an enum status; offer_close() is due either way. The lab must have a demand. */
int offer_open(struct offer *offer, const struct lab *lab);
void offer_close(struct offer *offer);

/* Offers @factor times the scaled demands. */
void offer_run(struct offer *offer, double factor, double seconds);
/* Counts what has arrived since. Returns whether anything has. */
bool offer_collect(struct offer *offer);

#endif
