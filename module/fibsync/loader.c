// SPDX-License-Identifier: GPL-2.0
#include <net/ip_fib.h>

#include "listener.h"
#include "loader.h"

/* The kernel passes this many routes in about 4 ms. */
#define TE_LOADER_SHORT_WALK 20000

struct te_loader {
	struct net *net;		/* with a reference */
	struct te_fib_scope scope;
	bool watching;
	bool done;
	int err;

	struct te_prefix prefix;	/* of the last route that was returned */
	bool local;			/* that was in the local table */
	bool started;			/* there has been one; for IPv6, from that table */

	/* For IPv4's dumps: of the mirrored table, and then of the local one. */
	struct socket *socket;
	u32 table;
	bool requested;
	unsigned int dumped;		/* routes */
	void *buffer;
	const struct nlmsghdr *message;
	int left;			/* bytes, from @message on */
	struct te_addr ends[2];		/* the last addresses of the last two parts */
};

/* Returns NULL if memory is short, or the namespace is ending. */
struct te_loader *te_loader_create(struct net *net, const struct te_fib_scope *scope)
{
	struct te_loader *loader = te_zalloc(sizeof(*loader));

	if (!loader || !maybe_get_net(net)) {
		kfree(loader);
		return NULL;
	}
	loader->net = net;
	loader->scope = *scope;
	loader->table = scope->table;
	loader->local = true;
	return loader;
}

/* @loader may be NULL. */
void te_loader_free(struct te_loader *loader)
{
	if (!loader)
		return;
	if (loader->socket)
		sock_release(loader->socket);
	put_net(loader->net);
	kvfree(loader->buffer);
	kfree(loader);
}

/* True if the kernel is known to have IPv4 routes in its local table that no address has made. */
static bool te_loader_expects_local(const struct te_loader *loader)
{
	return loader->scope.had_local || READ_ONCE(loader->net->ipv4.fib_has_custom_local_routes);
}

/* Until the first policy rule, the local table lies in the main table's trie. To dump it, the
 * kernel then walks all of that without a pause, so a large one is walked only for a good reason.
 */
static bool te_loader_wants_local(const struct te_loader *loader)
{
	return loader->dumped <= TE_LOADER_SHORT_WALK || fib4_has_custom_rules(loader->net) ||
	       te_loader_expects_local(loader);
}

static int te_loader_start(struct te_loader *loader, te_loader_watch_t *watch)
{
	int err = watch(loader->net, loader->scope.all);
	struct socket *socket;

	loader->watching = true;
	if (err || loader->scope.family != TE_IPV4)
		return err;
	loader->done = !loader->scope.all && !te_loader_expects_local(loader);
	if (loader->done)
		return 0;
	loader->buffer = te_zalloc(TE_DUMP_SIZE);
	socket = loader->buffer ? te_dump_open(loader->net, loader->buffer) : ERR_PTR(-ENOMEM);
	if (!IS_ERR(socket))
		loader->socket = socket;
	return PTR_ERR_OR_ZERO(socket);
}

/* Call this without RTNL, which the kernel may take to dump its routes. */
void te_loader_fetch(struct te_loader *loader, te_loader_watch_t *watch)
{
	if (!loader->watching) {
		loader->err = te_loader_start(loader, watch);
		return;
	}
	if (!loader->requested) {
		loader->err = te_dump_request(loader->socket, loader->table);
		loader->requested = true;
		return;
	}
	loader->ends[1] = loader->ends[0];
	loader->message = loader->buffer;
	loader->left = te_dump_read(loader->socket, loader->buffer);
	loader->err = min(loader->left, 0);
}

/* A table that has never had a route does not exist. */
static int te_loader_end_dump(struct te_loader *loader, int err)
{
	if (err < 0 && err != -ENOENT)
		return -EIO;
	loader->done = loader->table == RT_TABLE_LOCAL || !te_loader_wants_local(loader);
	loader->table = RT_TABLE_LOCAL;
	loader->requested = false;
	loader->left = 0;
	return loader->done ? TE_LOADED_ALL : TE_LOADED_PART;
}

static int te_loader_next_ipv4(struct te_loader *loader, struct te_fib_change *change)
{
	const struct nlmsghdr *message = loader->message;
	struct te_fib_entry entry;
	bool same;

	if (!nlmsg_ok(message, loader->left))
		return TE_LOADED_PART;
	loader->message = nlmsg_next(message, &loader->left);
	if (message->nlmsg_type == NLMSG_DONE || message->nlmsg_type == NLMSG_ERROR)
		return te_loader_end_dump(loader, *(const int *)nlmsg_data(message));
	if (message->nlmsg_type != RTM_NEWROUTE || !te_fib_message_entry(message, &entry))
		return TE_LOADED_OTHER;
	loader->dumped++;
	loader->ends[0] = entry.prefix.addr;
	if (!te_fib_admit(&loader->scope, &entry, &change->info))
		return TE_LOADED_OTHER;

	change->prefix = entry.prefix;
	te_fib4_parse(loader->net, message, change);
	same = loader->started && loader->local == change->info.local &&
	       !te_prefix_cmp(&loader->prefix, &entry.prefix);
	loader->prefix = entry.prefix;
	loader->local = change->info.local;
	loader->started = true;
	return same ? TE_LOADED_ROUTE : TE_LOADED_PREFIX;
}

/* Walks the local table, and then the mirrored one. */
static int te_loader_next_ipv6(struct te_loader *loader, struct te_fib_change *change)
{
	u32 table = loader->local ? RT_TABLE_LOCAL : loader->scope.table;

	if (loader->started && !te_fib6_next(loader->net, table, &loader->prefix)) {
		loader->done = !loader->local ||
			       (!loader->scope.all && loader->scope.table == RT_TABLE_MAIN);
		loader->prefix = (struct te_prefix){};
		loader->local = false;
		loader->started = false;
		return TE_LOADED_OTHER;
	}
	loader->started = true;
	change->event = TE_FIB_READ;
	change->prefix = loader->prefix;
	change->info.local = loader->local;
	return TE_LOADED_ROUTE;
}

/* RTNL. Returns an enum te_loaded, or an error. @change is zeroed, with room for all paths. */
int te_loader_next(struct te_loader *loader, struct te_fib_change *change)
{
	if (loader->err || loader->done)
		return loader->err ?: TE_LOADED_ALL;
	if (!loader->watching)
		return TE_LOADED_PART;
	return loader->scope.family == TE_IPV4 ? te_loader_next_ipv4(loader, change) :
						 te_loader_next_ipv6(loader, change);
}

/* True if the deletion of a route to @prefix, just now, may have cost the mirror another route.
 *
 * Between two parts of a dump, the kernel keeps its place among the routes of one address by their
 * number, so it skips one if an earlier one goes. And a route that has come by @replacing another
 * may have done so before the last part was made, and then we have replaced the wrong one.
 */
bool te_loader_may_lose(const struct te_loader *loader, const struct te_prefix *prefix,
			bool replacing)
{
	u64 addr = prefix->addr.hi, first = loader->ends[1].hi, last = loader->ends[0].hi;

	return loader->socket &&
	       (addr == first || addr == last || (replacing && addr > first && addr < last));
}
