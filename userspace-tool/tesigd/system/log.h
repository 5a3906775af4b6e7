/* SPDX-License-Identifier: GPL-2.0 */
/* Standard error, written by a thread of its own so that a slow reader holds nothing up. */
#ifndef TESIGD_SYSTEM_LOG_H
#define TESIGD_SYSTEM_LOG_H

/* From here on, report() only queues its line. Lines that do not fit are counted, and dropped.
 * At its exit, the process waits a moment for the queue to be written. Returns an enum status.
 */
int log_start(void);

#endif
