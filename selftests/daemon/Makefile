# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := lsp_faults.py lsp_paths.py ospf.py rsvp.py tectl_daemon.py tesigd.py

include ../area.mk
