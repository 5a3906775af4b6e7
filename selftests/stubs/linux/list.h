/* SPDX-License-Identifier: GPL-2.0 */
/* Lists can be walked. The other containers only have to be members of the module's structures. */
#ifndef _TE_STUB_LIST_H
#define _TE_STUB_LIST_H

#include <linux/kernel.h>

struct list_head {
	struct list_head *next;
};

#define list_for_each_entry_rcu(entry, head, member)					\
	for (struct list_head *_at = (head)->next;					\
	     _at != (head) && ((entry) = container_of(_at, typeof(*(entry)), member));	\
	     _at = _at->next)

struct delayed_work {};
struct hlist_node {};
struct rb_node {};
struct rb_root {};
struct rhash_head {};
struct sk_buff_head {};
struct work_struct {};
struct xarray {};

/* It is always empty. */
struct rhashtable {
	struct bucket_table { u32 hash_rnd; } *tbl;
};

#define DECLARE_HASHTABLE(name, bits) struct rhashtable name
#define rht_dereference_rcu(p, table) ({ static struct bucket_table empty; (void)(p); &empty; })
#define rht_bucket_index(table, hash) (hash)
#define rht_for_each_entry_rcu(entry, pos, table, index, member) \
	for ((void)(index), (pos) = NULL, (entry) = NULL; (pos);)

void *xa_load(struct xarray *array, unsigned long index);

#endif
