# SPDX-License-Identifier: GPL-2.0
# Builds $(OUT)/$(NAME)/fuzzer from $(SOURCES). "run" calls it, from the top of the tree.

OUT ?= build/fuzz
HERE := selftests/fuzz
LIBRARIES := libmnl json-c igraph libxml-2.0 nettle

CFLAGS := -std=gnu11 -D_GNU_SOURCE -O1 -gline-tables-only -Iuapi $(FUZZ_CFLAGS) \
	-Wall -Wextra -Werror
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
GUIDE := -fsanitize=fuzzer-no-link

# A kernel header with no stand-in is the system's, or else empty. The warnings are the kernel's.
MODULE_FLAGS := -Imodule -Iselftests/stubs -idirafter $(OUT)/empty -include linux/netdevice.h \
	-fno-strict-aliasing -fno-sanitize=alignment \
	-Wno-unused-parameter -Wno-sign-compare -Wno-missing-field-initializers -Wno-c2x-extensions
INCLUDED := $(sort $(shell grep -rhoP 'include <\K(linux|net)/[^>]+' module))
EMPTY := $(INCLUDED:%=$(OUT)/empty/%)

TOOL_FLAGS := -Iuserspace-tool -Iselftests -DTE_VERSION='"fuzz"' \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES)))
# libFuzzer needs the real ones, so only the tools' own calls are led to tools/host.c.
HOST_CALLS := fopen open opendir setns ioctl nanosleep getifaddrs freeifaddrs
REDIRECT := -Dmain=tool_main $(foreach call,$(HOST_CALLS),-D$(call)=host_$(call))

OBJECTS := $(SOURCES:%.c=$(OUT)/objects/%.o)
FLAGS = $(MODULE_FLAGS)
$(OUT)/objects/userspace-tool/%.o: FLAGS = $(TOOL_FLAGS) $(REDIRECT)
$(OUT)/objects/$(HERE)/tools/%.o $(OUT)/objects/selftests/simulation/%.o: FLAGS = $(TOOL_FLAGS)
# New ways through these are no progress.
$(OUT)/objects/$(HERE)/%.o $(OUT)/objects/selftests/simulation/%.o: GUIDE =
$(OUT)/objects/selftests/stubs/checksum.o $(OUT)/objects/selftests/stubs/skbuff.o: GUIDE =

LIBRARY := $(filter $(OUT)/objects/userspace-tool/libteplane/%,$(OBJECTS))

$(OUT)/$(NAME)/fuzzer: $(filter-out $(LIBRARY),$(OBJECTS)) \
		$(if $(LIBRARY),$(OUT)/objects/libteplane.o)
	@mkdir -p $(@D)
	clang $(FUZZ_CFLAGS) $(SANITIZE) -fsanitize=fuzzer -no-pie -o $@ $^ \
		-Wl,--as-needed $(shell pkg-config --libs $(LIBRARIES)) -lcsv -lunistring

# As in libteplane.a, the library's inner names are local, and cannot clash with a tool's.
$(OUT)/objects/libteplane.o: $(LIBRARY)
	$(LD) -r -o $@.part $^
	objcopy --wildcard --keep-global-symbol='teplane_*' $@.part $@

$(OUT)/objects/%.o: %.c $(HERE)/Makefile | $(EMPTY)
	@mkdir -p $(@D)
	clang $(CFLAGS) $(SANITIZE) $(GUIDE) $(FLAGS) -MMD -MP -c -o $@ $<

$(EMPTY):
	@mkdir -p $(@D) && touch $@

.PHONY: tidy
tidy: $(patsubst %,tidy/%,$(wildcard $(HERE)/tools/*.c))
tidy/%:
	clang-tidy --quiet $* -- $(CFLAGS) $(TOOL_FLAGS) -fno-caret-diagnostics

-include $(OBJECTS:.o=.d)
