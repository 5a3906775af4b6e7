# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := flowtables.py gateways.py hooks.py nat.py nfqueue.py

include ../area.mk
