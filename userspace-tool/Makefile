# SPDX-License-Identifier: GPL-2.0
# Builds the tools into $(OUT). Each is a folder, and links to libteplane and to what it uses
# of lib/. LINKAGE=shared links them to the shared library, as the Debian packages do.

include ../debian/version.mk

OUT ?= ../build
LIBRARIES := libmnl json-c
DAEMON_LIBRARIES := libevent_core nettle libcap
PLANNER_LIBRARIES := igraph libxml-2.0

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wformat=2 -Wstrict-prototypes -Wmissing-prototypes
# Other people's headers are not ours to warn about.
includes = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(1)))
FLAGS = -std=gnu11 -D_GNU_SOURCE -I. -I../uapi $(WARNINGS) $(call includes,$(LIBRARIES))
LIBS = $(shell pkg-config --libs $(LIBRARIES))

sources = $(wildcard $(1)/*.c $(1)/*/*.c $(1)/*/*/*.c)
objects = $(patsubst %.c,$(OUT)/tools/%.o,$(call sources,$(1)))
PROGRAMS := tectl teplan telab tesigd
SOURCES := $(foreach folder,lib libteplane $(PROGRAMS),$(call sources,$(folder)))

SONAME := libteplane.so.1
LINKAGE ?= static
linked_library := $(OUT)/$(if $(filter shared,$(LINKAGE)),$(SONAME),libteplane.a)
library_objects := $(call objects,libteplane) $(OUT)/tools/lib/netlink.o
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)

.PHONY: all libraries daemon-libraries no-planner tidy

# A router needs no planner, and so none of its libraries.
can_plan := $(shell pkg-config --exists $(PLANNER_LIBRARIES) 2>/dev/null && \
	$(CC) $(CPPFLAGS) -E -include glpk.h -include csv.h -include uninorm.h - </dev/null \
		>/dev/null 2>&1 && echo yes)
all: $(addprefix $(OUT)/,$(filter-out teplan,$(PROGRAMS))) $(if $(can_plan),$(OUT)/teplan,no-planner)
all: $(OUT)/$(SONAME)

no-planner:
	@echo "teplan is left out: it needs libigraph-dev, libglpk-dev, libxml2-dev, libcsv-dev" \
		"and libunistring-dev" >&2

$(OUT)/tools/teplan/%.o tidy/teplan/%: FLAGS += $(call includes,$(PLANNER_LIBRARIES))
$(OUT)/teplan: LIBS += $(shell pkg-config --libs $(PLANNER_LIBRARIES)) -lglpk -lcsv -lunistring -lm
$(OUT)/tools/lib/version.o tidy/lib/version.c: FLAGS += -DTE_VERSION='"$(TE_VERSION)"'
$(OUT)/tools/lib/version.o: $(TE_CHANGELOG)
$(OUT)/telab: LIBS += -lm
$(OUT)/tools/tesigd/%.o tidy/tesigd/%: FLAGS += $(call includes,$(DAEMON_LIBRARIES))
DAEMON_LIBS = $(shell pkg-config --libs $(DAEMON_LIBRARIES)) -pthread
$(OUT)/tesigd: LIBS += $(DAEMON_LIBS)
$(call objects,tesigd): | daemon-libraries

.SECONDEXPANSION:
$(PROGRAMS:%=$(OUT)/%): $$(call objects,$$(@F)) $(OUT)/tools/lib.a $(linked_library)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ -Wl,--as-needed $^ $(LIBS)

# For the tests: tesigd with a list of protocols of their own.
$(OUT)/selftests/daemon/beacon: ../selftests/simulation/beacon.c $(OUT)/tesigd
	$(CC) $(FLAGS) $(CFLAGS) -o $@ $< $(filter-out %/protocols.o,$(call objects,tesigd)) \
		$(OUT)/tools/lib.a $(linked_library) $(LIBS) $(DAEMON_LIBS)

# objcopy cannot hide the symbols of an object that is compiled for link-time optimisation.
$(library_objects): LAST_FLAGS := -fPIC -fno-semantic-interposition -fno-lto

$(OUT)/$(SONAME): $(library_objects) libteplane/libteplane.map
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -o $@ $(library_objects) \
		$(shell pkg-config --libs libmnl) \
		-Wl,-soname,$(SONAME),--version-script,libteplane/libteplane.map,--no-undefined

# The archive is one object, so that the library's inner names can be local to it.
$(OUT)/libteplane.a: $(library_objects)
	$(CC) -r -nostdlib -o $(OUT)/tools/libteplane.o $^
	$(OBJCOPY) --wildcard --keep-global-symbol='teplane_*' $(OUT)/tools/libteplane.o
	@rm -f $@
	$(AR) rcs $@ $(OUT)/tools/libteplane.o

$(OUT)/tools/lib.a: $(call objects,lib)
	@rm -f $@
	$(AR) rcs $@ $^

$(OUT)/tools/%.o: %.c | libraries
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) $(LAST_FLAGS) -MMD -MP -c -o $@ $<

libraries:
	@pkg-config --exists $(LIBRARIES) || \
		{ echo "The tools need pkg-config, libmnl-dev and libjson-c-dev" >&2; exit 1; }

daemon-libraries:
	@pkg-config --exists $(DAEMON_LIBRARIES) || \
		{ echo "tesigd needs libevent-dev, nettle-dev and libcap-dev" >&2; exit 1; }

# A run for each file: the analyser carries state over, and then misreads va_start.
tidy: $(SOURCES:%=tidy/%)
$(SOURCES:%=tidy/%): tidy/%:
	clang-tidy --quiet $* -- $(FLAGS) -fno-caret-diagnostics

-include $(SOURCES:%.c=$(OUT)/tools/%.d)
