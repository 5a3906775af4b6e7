// SPDX-License-Identifier: GPL-2.0
/* Times the kernel's handling of frames. Write a struct te_bench_job to
 * te_bench in debugfs, and read back the nanoseconds that it took as a u64.
 * Several CPUs may run jobs at once, each with a file of its own.
 *
 * Each frame gets a fresh buffer. pktgen keeps a reference to its own, which
 * makes a forwarder copy.
 */
#include <linux/debugfs.h>
#include <linux/etherdevice.h>
#include <linux/module.h>
#include <linux/nsproxy.h>
#include <linux/rtnetlink.h>

#ifndef kzalloc_obj
#define kzalloc_obj(obj, gfp) kzalloc(sizeof(obj), gfp)
#endif

struct te_bench_job {
	u32 ifindex;		/* where the frames arrive */
	u32 floor_ifindex;	/* if not 0, they go straight out of this device */
	u32 passes;		/* that are timed, after one that is not; 0 times that one */
	u32 frame_len;
	u32 frame_count;
	u8 frames[];
};

static struct dentry *te_bench_file;

/* The least that any forwarder must do. */
static rx_handler_result_t te_bench_floor(struct sk_buff **pskb)
{
	struct sk_buff *skb = *pskb;

	skb->dev = rcu_dereference(skb->dev->rx_handler_data);
	__skb_push(skb, ETH_HLEN);
	dev_queue_xmit(skb);
	return RX_HANDLER_CONSUMED;
}

/* local_bh_enable() may have left the pending work to it. */
static void te_bench_wait_for_ksoftirqd(void)
{
#if defined(CONFIG_UML) && defined(CONFIG_SMP)
	/* This kernel does not export what local_softirq_pending() reads. */
	cond_resched();
#else
	while (local_softirq_pending())
		schedule();
#endif
}

/* In batches, as from a driver's poll. What they put on the backlog is run between them. */
static int te_bench_pass(struct net_device *dev, const struct te_bench_job *job)
{
	u32 i;

	local_bh_disable();
	for (i = 0; i < job->frame_count; i++) {
		struct sk_buff *skb = netdev_alloc_skb_ip_align(dev, job->frame_len);

		if (!skb)
			break;
		skb_put_data(skb, job->frames + i * job->frame_len, job->frame_len);
		skb->protocol = eth_type_trans(skb, dev);
		netif_receive_skb(skb);
		if ((i + 1) % NAPI_POLL_WEIGHT == 0) {
			local_bh_enable();
			te_bench_wait_for_ksoftirqd();
			local_bh_disable();
		}
	}
	local_bh_enable();
	return i == job->frame_count ? 0 : -ENOMEM;
}

static int te_bench_inject(struct net_device *dev, const struct te_bench_job *job, u64 *elapsed)
{
	int err = job->passes ? te_bench_pass(dev, job) : 0;
	u64 start = ktime_get_ns();
	u32 pass;

	for (pass = 0; pass < (job->passes ?: 1) && !err; pass++)
		err = te_bench_pass(dev, job);
	*elapsed = ktime_get_ns() - start;
	return err;
}

static int te_bench_inject_floor(struct net_device *in, const struct te_bench_job *job,
				 u64 *elapsed)
{
	struct net_device *out = __dev_get_by_index(dev_net(in), job->floor_ifindex);
	int err = out ? netdev_rx_handler_register(in, te_bench_floor, out) : -ENODEV;

	if (err)
		return err;
	err = te_bench_inject(in, job, elapsed);
	netdev_rx_handler_unregister(in);
	return err;
}

static int te_bench_run(struct net *net, const struct te_bench_job *job, u64 *elapsed)
{
	struct net_device *in = dev_get_by_index(net, job->ifindex);
	int err;

	if (!in)
		return -ENODEV;
	if (job->floor_ifindex) {
		rtnl_lock();
		err = te_bench_inject_floor(in, job, elapsed);
		rtnl_unlock();
	} else {
		err = te_bench_inject(in, job, elapsed);
	}
	dev_put(in);
	return err;
}

static ssize_t te_bench_write(struct file *file, const char __user *buf, size_t len, loff_t *pos)
{
	struct te_bench_job *job;
	int err = -EINVAL;

	if (len < sizeof(*job) || len > SZ_16M)
		return -EINVAL;
	job = vmemdup_user(buf, len);
	if (IS_ERR(job))
		return PTR_ERR(job);
	if (job->frame_len >= ETH_HLEN &&
	    (u64)job->frame_len * job->frame_count == len - sizeof(*job))
		err = te_bench_run(current->nsproxy->net_ns, job, file->private_data);
	kvfree(job);
	return err ?: len;
}

static ssize_t te_bench_read(struct file *file, char __user *buf, size_t len, loff_t *pos)
{
	return simple_read_from_buffer(buf, len, pos, file->private_data, sizeof(u64));
}

static int te_bench_open(struct inode *inode, struct file *file)
{
	file->private_data = kzalloc_obj(u64, GFP_KERNEL);
	return file->private_data ? 0 : -ENOMEM;
}

static int te_bench_release(struct inode *inode, struct file *file)
{
	kfree(file->private_data);
	return 0;
}

static const struct file_operations te_bench_fops = {
	.owner = THIS_MODULE,
	.open = te_bench_open,
	.release = te_bench_release,
	.write = te_bench_write,
	.read = te_bench_read,
};

static int __init te_bench_init(void)
{
	te_bench_file = debugfs_create_file("te_bench", 0600, NULL, NULL, &te_bench_fops);
	return 0;
}
module_init(te_bench_init);

static void __exit te_bench_exit(void)
{
	debugfs_remove(te_bench_file);
}
module_exit(te_bench_exit);

MODULE_DESCRIPTION("Frame source for teplane's benchmarks");
MODULE_LICENSE("GPL");
