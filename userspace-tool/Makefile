# SPDX-License-Identifier: GPL-2.0
# Builds the tools into $(OUT).

OUT ?= ../build
LIBRARIES := libmnl json-c

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wformat=2 -Wstrict-prototypes -Wmissing-prototypes
FLAGS = -std=gnu11 -D_GNU_SOURCE -I. -I../uapi $(WARNINGS) $(shell pkg-config --cflags $(LIBRARIES))

SOURCES := $(wildcard lib/*.c tectl/*.c)
OBJECTS := $(SOURCES:%.c=$(OUT)/tools/%.o)

.PHONY: libraries tidy

$(OUT)/tectl: $(OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell pkg-config --libs $(LIBRARIES))

$(OUT)/tools/%.o: %.c | libraries
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

libraries:
	@pkg-config --exists $(LIBRARIES) || \
		{ echo "The tools need pkg-config, libmnl-dev and libjson-c-dev" >&2; exit 1; }

# A run for each file: the analyser carries state over, and then misreads va_start.
tidy: $(SOURCES:%=tidy/%)
tidy/%:
	clang-tidy --quiet $* -- $(FLAGS) -fno-caret-diagnostics

-include $(OBJECTS:.o=.d)
