# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := chaos.py core.py lsps.py ospf.py rsvp_messages.py rsvp_neighbours.py rsvp_routes.py
TEST_GEN_FILES := simulator
HOST_PROGS := $(TEST_PROGS)

include ../area.mk

TOOLS := $(TOP)/userspace-tool
LIBRARIES := json-c libmnl nettle
FLAGS := -std=gnu11 -D_GNU_SOURCE -I$(TOOLS) -I$(TOP)/uapi -I.. -Wall -Wextra -Wshadow -Werror \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES)))
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all

# All of the daemon but its system and its list of protocols.
DAEMON := $(wildcard $(addprefix $(TOOLS)/tesigd/,base/*.c core/*.c ospf/*.c rsvp/*.c rsvp/*/*.c))
SHARED := $(filter-out %/netlink.c %/version.c,$(wildcard $(TOOLS)/lib/*.c))
OBJECTS := $(patsubst $(TOP)/%.c,$(OUTPUT)/%.o,$(DAEMON) $(SHARED) \
	$(addprefix $(TOP)/selftests/simulation/,$(wildcard *.c)))

# Debian 12's ASan can fail in a position-independent program, if the host randomises much.
$(OUTPUT)/simulator: $(OBJECTS)
	$(CC) $(SANITIZE) -no-pie -o $@ $^ -Wl,--as-needed $(shell pkg-config --libs $(LIBRARIES))

$(OUTPUT)/%.o: $(TOP)/%.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(SANITIZE) -MMD -MP -c -o $@ $<

.PHONY: tidy
tidy: $(addprefix tidy/,$(wildcard *.c))
tidy/%:
	clang-tidy --quiet $* -- $(FLAGS) -fno-caret-diagnostics

-include $(OBJECTS:.o=.d)
