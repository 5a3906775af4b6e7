/* SPDX-License-Identifier: GPL-2.0 */
/* The generic netlink family. */
#ifndef _TE_NETLINK_FAMILY_H
#define _TE_NETLINK_FAMILY_H

int te_nl_register(void);
void te_nl_unregister(void);

#endif
