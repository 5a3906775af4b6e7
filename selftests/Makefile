# SPDX-License-Identifier: GPL-2.0
# Builds the tests, and installs them for the kernel's run_kselftest.sh. area.mk has the rules for
# each folder of TARGETS.

TARGETS := api bridge compat daemon debug drivers firewall group label planner routing \
	simulation stress tools
INSTALL_PATH ?= ../build/kselftest
# The kernel's tools/testing/selftests, which the runner is copied from.
KSELFTEST ?= $$(vm/fetch-source latest)/tools/testing/selftests

MAKEFLAGS += --no-print-directory
each_area = for area in $(1); do $(MAKE) -s -C $$area $(2) || exit; done
# Those of debug/ need a kernel of their own, and those of simulation/ test the source.
installed = $(filter-out debug simulation,$(TARGETS))

.PHONY: all install list

# What a guest compiles is lost when it stops, so the host compiles the library.
all:
	@exec 9<. && flock 9 && $(call each_area,$(TARGETS),-j$$(nproc) all)
	@/usr/bin/python3 -m compileall -q lib

list:
	@$(call each_area,$(TARGETS),list)

# Other collections that are installed there stay, with their runner.
install:
	@mkdir -p "$(INSTALL_PATH)" && rm -rf "$(INSTALL_PATH)/teplane"
	@$(call each_area,$(installed),install INSTALL_PATH="$$(realpath "$(INSTALL_PATH)")/teplane")
	@install -D -m 644 -t "$(INSTALL_PATH)/teplane/lib" lib/*.py lib/complaints
	@install -m 644 config "$(INSTALL_PATH)/teplane"
	@test -e "$(INSTALL_PATH)/run_kselftest.sh" || { from="$(KSELFTEST)" && \
		cp -R "$$from/kselftest" "$$from/run_kselftest.sh" "$(INSTALL_PATH)"; }
	@list="$(INSTALL_PATH)/kselftest-list.txt" && touch "$$list" && \
		sed -i '/^teplane\//d' "$$list" && $(call each_area,$(installed),emit_tests) >>"$$list"
