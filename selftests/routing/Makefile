# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := converting.py duties.py hosts.py mirror.py mirror_churn.py mirror_ospf.py \
	mirror_policy.py mirror_sharing.py multicast.py multicast_trees.py oracle.py \
	oracle_headers.py oracle_routes.py routes.py stack.py stacking.py tunnels.py vrf.py vrrp.py

include ../area.mk
