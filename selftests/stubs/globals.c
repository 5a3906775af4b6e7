// SPDX-License-Identifier: GPL-2.0
#include <linux/netdevice.h>

unsigned long jiffies;
struct net init_net;
