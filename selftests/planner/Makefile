# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := input_csv.py input_formats.py input_limits.py labels.py methods.py report.py \
	signalling.py usage.py
TEST_FILES := input
HOST_PROGS := $(TEST_PROGS)

include ../area.mk
