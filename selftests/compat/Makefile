# SPDX-License-Identifier: GPL-2.0
# The commits that have been released. Each is built from the history; one that it lacks is skipped.
RELEASES := $(shell cat releases)

TEST_PROGS := released_tools.py saved_files.py
TEST_FILES := releases
PRESENT := $(shell for commit in $(RELEASES); do \
	git cat-file -e $$commit 2>/dev/null && echo $$commit; done)
TEST_GEN_FILES := $(PRESENT) older_module.so

include ../area.mk

$(OUTPUT)/older_module.so: older_module.c
	@mkdir -p $(@D)
	$(CC) -shared -fPIC -Wall -Wextra -I$(TOP)/uapi -o $@ $< -lmnl

# It gets a release's tools, with the samples and the pins of its day.
$(PRESENT:%=$(OUTPUT)/%): $(OUTPUT)/%:
	@rm -rf $@.part && mkdir -p $@.part/tools
	@git -C $(TOP) archive $* | tar -xC $@.part
	@MAKEFLAGS= $(MAKE) -s -j$$(nproc) -C $@.part/userspace-tool CFLAGS=-O0
	@cd $@.part && mv build/te* Documentation/networks tools && \
		find selftests \( -name saved.conf -o -name uapi.pins \) -exec mv -t tools {} +
	@mv $@.part/tools $@ && rm -r $@.part
