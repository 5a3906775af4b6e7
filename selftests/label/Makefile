# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := label_border.py label_decapsulated.py label_errors.py label_hash.py \
	label_offloads.py label_ops.py label_paths.py label_table.py

include ../area.mk
