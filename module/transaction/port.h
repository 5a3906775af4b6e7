/* SPDX-License-Identifier: GPL-2.0 */
/* Ports in a transaction. Their requests are staged after the flushes, and before the groups. */
#ifndef _TE_TRANSACTION_PORT_H
#define _TE_TRANSACTION_PORT_H

#include "port/port.h"
#include "transaction.h"

bool te_txn_port_leaves(const struct te_port *port);
struct te_port *te_txn_use_port(struct te_txn *txn, struct te_device *te, u32 number);
int te_txn_add_port(struct te_txn *txn, struct te_device *te, struct net_device *dev,
		    struct te_port_settings settings);
int te_txn_set_port(struct te_txn *txn, struct te_port *port, struct te_port_settings settings);
int te_txn_del_port(struct te_txn *txn, struct te_port *port);

static inline struct te_port_settings te_port_settings_of(const struct te_port *port)
{
	return (struct te_port_settings){ port->rate, port->role, port->bridged.host_only };
}

/* What the port will have once the running transaction, if any, has been committed. */
static inline struct te_port_settings te_txn_port_settings(const struct te_port *port)
{
	return port->change ? port->change->port.settings : te_port_settings_of(port);
}

#endif
