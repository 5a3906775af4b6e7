/* SPDX-License-Identifier: GPL-2.0 */
/* Where the label domain meets the Linux stack. */
#ifndef _TE_LABEL_BORDER_H
#define _TE_LABEL_BORDER_H

#include <linux/netfilter.h>

struct te_device;

struct te_border {
	unsigned int core_ports;
	struct nf_hook_ops output;	/* registered while there are core ports */
	struct nf_hook_ops input;	/* and this, if it has a hook, since the first tunnel */
};

int te_border_hold(struct te_device *te);
void te_border_put(struct te_device *te);
int te_border_listen(struct te_device *te);
void te_border_close(struct te_device *te);

#endif
