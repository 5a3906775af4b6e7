/* SPDX-License-Identifier: GPL-2.0 */
/* What a command asks for, in the library's structures. Interfaces are kept as names until
 * request_resolve(), so bad usage is found without the kernel.
 */
#ifndef TECTL_REQUEST_H
#define TECTL_REQUEST_H

#include "lib/words.h"
#include "libteplane/libteplane.h"

/* The names that completion can offer. */
enum wanted {
	WANT_INTERFACE = 1 << 0,
	WANT_PORT = 1 << 1,
	WANT_DEVICE = 1 << 2,
	WANT_GROUP = 1 << 3,
	WANT_FILE = 1 << 4,
	WANT_NAMESPACE = 1 << 5,
};

struct object;

struct request {
	union {
		uint32_t ifindex; /* of the device, with which each of the others begins */
		struct teplane_device device;
		struct teplane_port port;
		struct teplane_group group;
		struct teplane_route route;
		struct teplane_label label;
		struct teplane_packet packet;
		struct {
			uint32_t device, load, lifetime;
		} report;
		struct {
			uint32_t device;
			struct teplane_filter filter;
		} listing;
	};
	const struct object *object;
	const char *device_name; /* NULL for the current one */
	bool all_devices;
	unsigned int wanted; /* enum wanted: what would have come where the words ran out */

	/* What the command is about, as the user wrote it, for a refusal that names nothing. */
	const char *subject_keyword, *subject;

	unsigned int interface_count, hop_count, op_count;
	unsigned int op_cost; /* against TEPLANE_MAX_GROUP_OPS */

	/* request_init() leaves these as they are, as clearing them would cost a long file much. */
	struct named_interface {
		const char *name;
		uint32_t *ifindex;
	} interfaces[TEPLANE_MAX_HOPS + 1];
	struct teplane_nexthop hops[TEPLANE_MAX_HOPS];
	struct teplane_operation ops[TEPLANE_MAX_GROUP_OPS + 1];
};

void request_init(struct request *request, const struct object *object);

static inline void request_want(struct request *request, const struct words *words,
				unsigned int wanted)
{
	if (!words_left(words))
		request->wanted |= wanted;
}

/* Only the first subject is kept. @keyword is NULL for a route's prefix. */
static inline void request_about(struct request *request, const char *keyword, const char *word)
{
	if (!request->subject) {
		request->subject_keyword = keyword;
		request->subject = word;
	}
}

/* The rest return an enum status. These take the next word, and the first fills *@ifindex in only
 * when the request is resolved.
 */
int request_take_interface(struct request *request, struct words *words, const char *what,
			   unsigned int wanted, uint32_t *ifindex);
int request_take_address(struct request *request, struct words *words, const char *keyword,
			 struct teplane_address *address);

/* Connects, chooses the device, and looks up the interfaces. */
int request_resolve(struct request *request);
/* Reports what the library's @result means for the request, if it is not 0. */
int request_finish(const struct request *request, int result);

#endif
