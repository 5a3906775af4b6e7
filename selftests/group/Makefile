# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := balance.py failover.py lcm_rule.py load.py load_balance.py load_sharing.py \
	replicate.py
TEST_GEN_FILES := lcm_rule.so
HOST_PROGS := lcm_rule.py

include ../area.mk

$(OUTPUT)/lcm_rule.so: $(wildcard $(TOP)/module/nexthop/lcm_rule.[ch] ../stubs/linux/*.h)
	@mkdir -p $(@D)
	$(CC) -shared -fPIC -I../stubs -o $@ $(filter %.c,$^)
