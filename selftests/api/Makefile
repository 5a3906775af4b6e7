# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := batch.py capacity.py library.py library_abi.py limits.py netlink.py ports.py \
	specification.py uapi.py
TEST_FILES := library.pins uapi.pins
HOST_PROGS := library_abi.py uapi.py

include ../area.mk
