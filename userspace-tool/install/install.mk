# SPDX-License-Identifier: GPL-2.0
# "make install" and "make uninstall", for the top makefile.

PREFIX ?= /usr/local
SBINDIR ?= $(PREFIX)/sbin
DATADIR ?= $(PREFIX)/share
DOCDIR ?= $(DATADIR)/doc/teplane
UNITDIR ?= $(PREFIX)/lib/systemd/system
WIRESHARKDIR ?= $(DATADIR)/teplane
STRIP ?= $(CROSS_COMPILE)strip

PROGRAMS := build/tectl

# Each of these is SOURCE:DESTINATION.
into = $(foreach file,$(wildcard $(2)),$(file):$(1)/$(notdir $(file)))
programs = $(foreach file,$(PROGRAMS),$(file):$(SBINDIR)/$(notdir $(file)))
data = $(call into,$(PREFIX)/include,uapi/*.h) \
	$(call into,$(WIRESHARKDIR),userspace-tool/wireshark/*.lua) \
	$(call into,$(DATADIR)/man/man8,Documentation/man/*.8) \
	$(call into,$(DOCDIR),README.md) \
	$(call into,$(DOCDIR)/Documentation,Documentation/*.md) \
	$(call into,$(DOCDIR)/Documentation/netlink,Documentation/netlink/*.yaml) \
	$(call into,$(DOCDIR)/Documentation/pictures,Documentation/pictures/*.svg) \
	$(foreach file,$(wildcard userspace-tool/*/completion.bash), \
		$(file):$(DATADIR)/bash-completion/completions/$(word 2,$(subst /, ,$(file))))
units = $(call into,$(UNITDIR),userspace-tool/install/*.service)
# Those that are ours alone, innermost first.
folders = $(DOCDIR)/Documentation/netlink $(DOCDIR)/Documentation/pictures $(DOCDIR)/Documentation \
	$(DOCDIR) $(DATADIR)/teplane /etc/teplane

sample := userspace-tool/install/teplane.conf
configuration = "$(DESTDIR)/etc/teplane/teplane.conf"

# The running kernel's module can be uninstalled after its headers have gone.
kernel = $(or $(release),$(if $(filter file,$(origin KDIR)),$(shell uname -r)), \
	$(error No kernel headers in $(KDIR)))
modules = "$(DESTDIR)/lib/modules/$(kernel)"
depmod = $(if $(DESTDIR),,PATH="$$PATH:/usr/sbin:/sbin" depmod $(kernel))

# $(1) is the mode, and $(2) the pairs.
copy = for pair in $(2); do install -D -m $(1) "$${pair%%:*}" "$(DESTDIR)$${pair\#*:}" || exit; done
destinations = $(foreach pair,$(1),"$(DESTDIR)$(lastword $(subst :, ,$(pair)))")

.PHONY: install install-module install-tools uninstall uninstall-module uninstall-tools

install: install-module install-tools ## Install the module for KDIR, and the rest under PREFIX

install-module: module
	@install -D -m 644 build/$(release)/teplane.ko $(modules)/updates/teplane.ko
	@$(STRIP) --strip-debug $(modules)/updates/teplane.ko
	@$(depmod)

# A saved configuration holds the hash seed, so only root may read it.
install-tools: tools
	@$(call copy,755,$(programs))
	@$(call copy,644,$(data) $(units))
	@sed -i 's|@SBINDIR@|$(SBINDIR)|' $(call destinations,$(units))
	@test -e $(configuration) || test -L $(configuration) || \
		install -D -m 600 $(sample) $(configuration)

uninstall: uninstall-module uninstall-tools ## Remove that, but for a configuration of yours

uninstall-module:
	@if test -e $(modules)/updates/teplane.ko; then \
		rm $(modules)/updates/teplane.ko $(if $(DESTDIR),,&& $(depmod)); fi

uninstall-tools:
	@rm -f $(call destinations,$(programs) $(data) $(units))
	@! cmp -s $(sample) $(configuration) || rm $(configuration)
	@for folder in $(call destinations,$(folders)); do \
		! test -d "$$folder" || test -L "$$folder" || \
			rmdir --ignore-fail-on-non-empty "$$folder" || exit; done
