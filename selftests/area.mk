# SPDX-License-Identifier: GPL-2.0
# The rules for an area of tests. Its makefile sets these, as for the kernel's lib.mk:
#
#   TEST_PROGS      the scripts
#   TEST_FILES      what they read
#   TEST_GEN_FILES  what is built for them, in $(OUTPUT)
#
# These three say where "make test" runs some of the scripts. The others run in any guest.
#
#   HOST_PROGS      need no module, and run on the host
#   QEMU_PROGS      need QEMU's network cards
#   SMALL_PROGS     use up the memory of a small guest, which runs no other scripts

AREA := $(lastword $(subst /, ,$(CURDIR)))
TOP := ../..
OUTPUT := $(TOP)/build/selftests/$(AREA)
generated := $(TEST_GEN_FILES:%=$(OUTPUT)/%)
# A real router's memory must not be used up.
installed := $(filter-out $(SMALL_PROGS),$(TEST_PROGS))

.PHONY: all install emit_tests list
.DELETE_ON_ERROR:

all: $(generated)

install: all
	mkdir -p "$(INSTALL_PATH)/$(AREA)"
	cp -RP lib $(installed) $(TEST_FILES) $(generated) ../settings "$(INSTALL_PATH)/$(AREA)"

emit_tests:
	@printf 'teplane/$(AREA):%s\n' $(installed)

place = $(or $(if $(filter $(1),$(HOST_PROGS)),host),$(if $(filter $(1),$(QEMU_PROGS)),qemu), \
	$(if $(filter $(1),$(SMALL_PROGS)),small),guest)
list:
	@printf '$(AREA) %s %s\n' $(foreach script,$(TEST_PROGS),$(script) $(call place,$(script)))
