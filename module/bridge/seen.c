// SPDX-License-Identifier: GPL-2.0
#include "control.h"
#include "seen.h"

#define TE_SEEN_MAX_ORIGINS	1024
#define TE_SEEN_MAX_TREES	4096
/* Longer than any copy can take over a link that counts as working. */
#define TE_ORIGIN_LIFETIME	(120 * HZ)
#define TE_TREE_LIFETIME	(10 * HZ)

struct te_origin {
	struct hlist_node node;
	u64 id;
	unsigned long heard;
	u32 newest;
	DECLARE_BITMAP(window, TE_SEEN_WINDOW);	/* bit N is @newest - N */
};

struct te_tree {
	struct hlist_node node;
	struct list_head by_age;
	unsigned long made;
	u64 key;			/* of the station that was sought */
	u32 sequence;
	int parent;			/* an ifindex */
};

void te_seen_init(struct te_seen *seen)
{
	hash_init(seen->origins);
	hash_init(seen->trees);
	INIT_LIST_HEAD(&seen->trees_by_age);
}

static struct te_origin *te_origin_get(struct te_device *te, u64 id, u32 sequence)
{
	struct te_seen *seen = &te->bridge->seen;
	struct te_origin *origin;

	hash_for_each_possible(seen->origins, origin, node, id)
		if (origin->id == id)
			return origin;
	if (seen->origin_count == TE_SEEN_MAX_ORIGINS)
		return NULL;
	origin = te_zalloc_nowait(te->memcg, sizeof(*origin));
	if (!origin)
		return NULL;
	origin->id = id;
	origin->newest = sequence;
	hash_add(seen->origins, &origin->node, id);
	seen->origin_count++;
	return origin;
}

static bool te_origin_admit(struct te_origin *origin, u32 sequence)
{
	u32 behind = origin->newest - sequence;

	origin->heard = jiffies;
	if ((s32)behind < 0) {
		bitmap_shift_left(origin->window, origin->window,
				  min_t(u32, -behind, TE_SEEN_WINDOW), TE_SEEN_WINDOW);
		origin->newest = sequence;
		behind = 0;
	}
	return behind < TE_SEEN_WINDOW && !__test_and_set_bit(behind, origin->window);
}

static void te_tree_del(struct te_seen *seen, struct te_tree *tree)
{
	hash_del(&tree->node);
	list_del(&tree->by_age);
	seen->tree_count--;
	kfree(tree);
}

/* Records the port that a Request first came in by. If there is no memory for that, and the Request
 * goes unanswered, this switch drops the frames that are flooded along its tree.
 */
static void te_tree_add(struct te_seen *seen, const struct te_port *in,
			const struct teplane_control *request)
{
	struct te_tree *tree = te_zalloc_nowait(in->te->memcg, sizeof(*tree));

	if (!tree)
		return;
	if (seen->tree_count == TE_SEEN_MAX_TREES)
		te_tree_del(seen, list_first_entry(&seen->trees_by_age, struct te_tree, by_age));
	tree->made = jiffies;
	tree->key = te_control_key(request);
	tree->sequence = ntohl(request->sequence);
	tree->parent = in->dev->ifindex;
	hash_add(seen->trees, &tree->node, tree->sequence);
	list_add_tail(&tree->by_age, &seen->trees_by_age);
	seen->tree_count++;
}

/* Returns TE_OK for the first copy of a control flood. */
int te_seen_add(struct te_port *in, const struct teplane_control *control)
{
	struct te_bridge *bridge = in->te->bridge;
	u32 sequence = ntohl(control->sequence);
	struct te_origin *origin;
	int reason = TE_OK;

	if (te_control_is_own(in->te, control))
		return TEPLANE_DROP_COPY;
	spin_lock(&bridge->lock);
	origin = te_origin_get(in->te, ether_addr_to_u64(control->origin), sequence);
	if (!origin)
		reason = TEPLANE_DROP_REPAIR_LIMIT;
	else if (!te_origin_admit(origin, sequence))
		reason = TEPLANE_DROP_COPY;
	else if (control->op == htons(TEPLANE_CONTROL_REQUEST))
		te_tree_add(&bridge->seen, in, control);
	spin_unlock(&bridge->lock);
	return reason;
}

/* Returns TE_OK if the Request @sequence first came in by @in. *@key is then the station that the
 * Request was looking for.
 */
int te_seen_tree(const struct te_port *in, u32 sequence, u64 *key)
{
	struct te_bridge *bridge = in->te->bridge;
	int reason = TEPLANE_DROP_COPY;
	const struct te_tree *tree;

	spin_lock(&bridge->lock);
	hash_for_each_possible(bridge->seen.trees, tree, node, sequence) {
		if (tree->sequence != sequence)
			continue;
		if (tree->parent == in->dev->ifindex)
			reason = TE_OK;
		*key = tree->key;
		break;
	}
	spin_unlock(&bridge->lock);
	return reason;
}

/* Process context. */
void te_seen_expire(struct te_device *te, bool all)
{
	struct te_seen *seen = &te->bridge->seen;
	struct te_tree *tree, *next_tree;
	struct te_origin *origin;
	struct hlist_node *next;
	unsigned int bucket;

	spin_lock_bh(&te->bridge->lock);
	hash_for_each_safe(seen->origins, bucket, next, origin, node) {
		if (!all && time_before(jiffies, origin->heard + TE_ORIGIN_LIFETIME))
			continue;
		hash_del(&origin->node);
		seen->origin_count--;
		kfree(origin);
	}
	list_for_each_entry_safe(tree, next_tree, &seen->trees_by_age, by_age) {
		if (!all && time_before(jiffies, tree->made + TE_TREE_LIFETIME))
			break;
		te_tree_del(seen, tree);
	}
	spin_unlock_bh(&te->bridge->lock);
}
