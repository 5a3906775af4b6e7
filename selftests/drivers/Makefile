# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := cards.py
QEMU_PROGS := $(TEST_PROGS)

include ../area.mk
