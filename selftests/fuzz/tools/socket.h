/* SPDX-License-Identifier: GPL-2.0 */
/* Takes the place of libmnl's sockets. The kernel behind them checks each request, keeps the last
 * group, route or label that was added, and gives that back in a dump. It takes each request
 * of a batch to be a change, and lists the last group, route or label as one.
 */
#ifndef TE_FUZZ_SOCKET_H
#define TE_FUZZ_SOCKET_H

#include <stdbool.h>
#include <teplane.h>

extern struct kernel {
	int refuses;		/* every change with this error, and blames an attribute */
	unsigned int changes;	/* that it has made */
	unsigned int sockets;	/* that are open */
	enum teplane_cmd holds; /* the command that dumps its entry, or 0 */
	unsigned int batch_size;
	unsigned int last_entry; /* the place in the batch of that group, route or label, or 0 */
} kernel;

#endif
