# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := duties.py hosts.py mirror.py mirror_ospf.py mirror_sharing.py multicast.py \
	multicast_trees.py routes.py stack.py stacking.py

include ../area.mk
