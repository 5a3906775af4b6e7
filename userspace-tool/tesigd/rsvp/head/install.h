/* SPDX-License-Identifier: GPL-2.0 */
/* An LSP's route. Both functions are the handlers of its timers. */
#ifndef TESIGD_RSVP_HEAD_INSTALL_H
#define TESIGD_RSVP_HEAD_INSTALL_H

void lsp_install(void *context);
void lsp_report_loads(void *context);

#endif
