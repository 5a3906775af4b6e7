/* SPDX-License-Identifier: GPL-2.0 */
/* The first reading of the kernel's tables, a route at a time. */
#ifndef _TE_FIBSYNC_LOADER_H
#define _TE_FIBSYNC_LOADER_H

#include "fib.h"

struct te_loader;

enum te_loaded {
	TE_LOADED_ROUTE,		/* the next route of the last prefix */
	TE_LOADED_PREFIX,		/* the first route of a prefix */
	TE_LOADED_OTHER,		/* a route that the mirror does not want */
	TE_LOADED_PART,			/* no route; call te_loader_fetch() for more */
	TE_LOADED_ALL,
};

/* Begins to watch for changes, so that none is missed once the first route has been read. */
typedef int te_loader_watch_t(struct net *net, bool nexthops);

struct te_loader *te_loader_create(struct net *net, const struct te_fib_scope *scope);
void te_loader_free(struct te_loader *loader);
void te_loader_fetch(struct te_loader *loader, te_loader_watch_t *watch);
int te_loader_next(struct te_loader *loader, struct te_fib_change *change);
bool te_loader_may_lose(const struct te_loader *loader, const struct te_prefix *prefix,
			bool replacing);

#endif
