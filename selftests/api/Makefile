# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := capacity.py limits.py netlink.py ports.py specification.py uapi.py
TEST_FILES := uapi.pins
HOST_PROGS := uapi.py

include ../area.mk
