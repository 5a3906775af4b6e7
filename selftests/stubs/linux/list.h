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
struct nf_hook_ops {};
struct rb_node {};
struct rb_root {};
struct rhash_head {};
struct rhashtable {};
struct sk_buff_head {};
struct work_struct {};
struct xarray {};

struct rhashtable_compare_arg {
	const void *key;
};

struct rhashtable_params {
	size_t head_offset, key_offset, key_len;
	u32 (*hashfn)(const void *key, u32 len, u32 seed);
	int (*obj_cmpfn)(struct rhashtable_compare_arg *arg, const void *object);
	bool automatic_shrinking;
};

#define DECLARE_HASHTABLE(name, bits) struct rhashtable name

void *rhashtable_lookup(struct rhashtable *table, const void *key, struct rhashtable_params params);
void *xa_load(struct xarray *array, unsigned long index);

#endif
