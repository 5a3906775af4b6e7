# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := churn.py mirror_rules.py privilege.py random_input.py teardown.py

include ../area.mk
