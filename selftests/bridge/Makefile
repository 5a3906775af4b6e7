# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := bridge_control.py bridge_fabric.py bridge_faults.py bridge_frames.py \
	bridge_ingress.py bridge_router.py

include ../area.mk
