/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_DEVICE_NOTIFIER_H
#define _TE_DEVICE_NOTIFIER_H

int te_notifiers_register(void);
void te_notifiers_unregister(void);

#endif
