# SPDX-License-Identifier: GPL-2.0
# The commits that have been released. Each is built from the history; one that it lacks is skipped.
RELEASES := $(shell cat releases)

TEST_PROGS := released_tools.py saved_files.py
TEST_FILES := releases
TEST_GEN_FILES := $(shell for commit in $(RELEASES); do \
	git cat-file -e $$commit 2>/dev/null && echo $$commit; done)

include ../area.mk

# It gets a release's tools, with the samples and the pins of its day.
$(generated): $(OUTPUT)/%:
	@rm -rf $@.part && mkdir -p $@.part/tools
	@git -C $(TOP) archive $* | tar -xC $@.part
	@MAKEFLAGS= $(MAKE) -s -j$$(nproc) -C $@.part/userspace-tool CFLAGS=-O0
	@cd $@.part && mv build/te* Documentation/networks tools && \
		find selftests \( -name saved.conf -o -name uapi.pins \) -exec mv -t tools {} +
	@mv $@.part/tools $@ && rm -r $@.part
