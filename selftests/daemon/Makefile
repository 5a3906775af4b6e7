# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := local_users.py lsp_faults.py lsp_paths.py ospf.py rsvp.py tectl_daemon.py tesigd.py
TEST_GEN_FILES := beacon held_kernel.so

include ../area.mk

$(OUTPUT)/held_kernel.so: held_kernel.c
	@mkdir -p $(@D)
	$(CC) -shared -fPIC -Wall -Wextra -o $@ $< -lmnl

# The tools' makefile knows whether it is up to date.
.PHONY: $(OUTPUT)/beacon
$(OUTPUT)/beacon:
	@mkdir -p $(@D)
	@flock $(TOP)/userspace-tool $(MAKE) -s -C $(TOP)/userspace-tool ../build/selftests/daemon/beacon
