# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := churn.py memory.py mirror_rules.py privilege.py random_input.py teardown.py \
	transactions.py
SMALL_PROGS := memory.py

include ../area.mk
