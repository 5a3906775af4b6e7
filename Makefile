# SPDX-License-Identifier: GPL-2.0
# "make help" lists the targets.

KDIR ?= /lib/modules/$(shell uname -r)/build
KERNEL ?= 6.1
T ?=
JOBS ?= $(shell nproc)

VM := selftests/vm
MAKEFLAGS += --no-print-directory

.PHONY: all module tools deb vm demo test test-debug test-install shell lab bench experiments plots fuzz lint clean help

all: module tools ## Build the module for KDIR, and the tools

# Linux 6.1 cannot build a module outside its sources, so each kernel gets a
# tree of links to them. $(1) is the headers, $(2) that tree, $(3) the sources.
define kbuild
	@mkdir -p $(2) && find $(2) -xtype l -delete && cp -rsf $(addprefix "$(CURDIR)"/,$(3)) $(2)
	@$(MAKE) -s -j$(JOBS) -C $(1) M="$(CURDIR)"/$(2) CONFIG_DEBUG_INFO_BTF_MODULES= $(4) modules
endef

release = $(shell grep -sPo 'UTS_RELEASE "\K[^"]+' $(KDIR)/include/generated/utsrelease.h)

module: ## Build build/teplane.ko for the running kernel, or for KDIR=headers
	@test -e $(KDIR)/Makefile || { echo "No kernel headers in $(KDIR): install them, or set KDIR" >&2; exit 1; }
	$(call kbuild,$(KDIR),build/$(release),Kbuild module uapi debian)
	@cp build/$(release)/teplane.ko build/

tools: ## Build the tools in build/
	@$(MAKE) -s -j$(JOBS) -C userspace-tool

include userspace-tool/install/install.mk

# dpkg-buildpackage cleans and writes in its source tree, and puts the packages beside it.
deb: ## Set up, and build the Debian packages in build/
	@$(VM)/install-packages deb
	@rm -rf build/deb build/teplane[-_]* && mkdir -p build/deb
	@cp -r Kbuild Makefile README.md Documentation debian module uapi userspace-tool build/deb
	@cd build/deb && MAKEFLAGS= dpkg-buildpackage -b --no-sign -J$(JOBS) >../deb.log 2>&1 || \
		{ cat ../deb.log >&2; exit 1; }
	@ls build/*.deb

# The rest use a kernel from the cache. Its name is known only after set-up.
vm:
	@$(VM)/install-packages test
	@kernel=$$($(VM)/fetch-kernel $(KERNEL)) && $(MAKE) KDIR=$$kernel/build vm-modules
	@$(MAKE) tools

# Linux 6.1 leaves UBSAN off unless a makefile asks for it.
vm-debug:
	@$(VM)/install-packages test
	@kernel=$$($(VM)/build-kernel $(KERNEL) debug) && \
		$(MAKE) KDIR=$$kernel/build UBSAN_SANITIZE=y vm-modules
	@$(MAKE) tools

uml:
	@kernel=$$($(VM)/build-kernel $(KERNEL) uml) && $(MAKE) KDIR=$$kernel/build ARCH=um vm-modules
	@$(MAKE) tools

# The guest cannot see the cache, so the daemons are copied.
peers:
	@$(VM)/install-packages peers
	@daemons=$$($(VM)/fetch-daemons) && mkdir -p build && flock build cp -auT $$daemons build/daemons

.PHONY: vm-debug uml peers vm-modules
vm-modules:
	$(call kbuild,$(KDIR),build/$(release),Kbuild module uapi debian,W=1)
	$(call kbuild,$(KDIR),build/$(release)/bench,selftests/bench/module/.,W=1)

demo: vm ## Set up, build, and show teplane at work in a VM
	@$(VM)/run -k $(KERNEL) 'cd selftests/demo && ./ecmp.py && echo && ./lsp.py && ./ring.py'

# The planner's tests need no module, and are many times quicker outside the VM.
planner_tests = $(patsubst selftests/%.py,%,$(wildcard selftests/planner/*.py))
outside = $(patsubst planner,$(planner_tests),$(filter planner planner/%,$(or $(T),planner)))
inside = $(filter-out planner planner/%,$(T))

test: vm peers ## Set up, build, and run the tests in a VM; T=name picks some
	@{ $(if $(outside),selftests/run --tap $(outside),true) && \
		$(if $(inside)$(if $(T),,all),$(VM)/run -k $(KERNEL) selftests/run --tap $(inside),true) || \
		echo 'Bail out!'; } | selftests/lib/verdict

test-debug: vm-debug peers ## Run the tests on a kernel with KASAN, lockdep and kmemleak; T=name picks some
	@{ $(VM)/run -k $(KERNEL) -d -t 14400 selftests/run --tap --debug $(T) || echo 'Bail out!'; } | \
		selftests/lib/verdict

test-install: ## Install from the packages and from a clone, in VMs; T=packages or T=clone picks one
	@JOBS=$(JOBS) selftests/install/run $(T)

shell: vm ## Open a root shell in a VM, with the module loaded
	@$(VM)/run -k $(KERNEL) -i "PS1='vm:\w# ' exec bash --norc"

# A file's name may hold a "$", so make must neither expand these nor pass them on.
unexport NET DEMANDS METHOD OPTIONS
lab: export LAB_NET := $(value NET)
lab: export LAB_DEMANDS := $(value DEMANDS)
lab: export LAB_METHOD := $(value METHOD)
lab: export LAB_OPTIONS := $(value OPTIONS)
lab: ## Plan NET=file for DEMANDS=file, and measure it in a VM; INTERACTIVE=1 opens a shell there
	@MAKEFLAGS=--no-print-directory $(MAKE) vm KERNEL=$(KERNEL) JOBS=$(JOBS)
	@$(VM)/lab $(KERNEL) $(if $(filter-out 0,$(INTERACTIVE)),shell,traffic)

bench: ## Measure beside the kernel's forwarders; T=name picks some parts
	@selftests/bench/run $(KERNEL) $(T:%='%')

experiments: vm ## Compare the load-aware algorithms, as CSV in build/experiments; T=name picks some
	@selftests/experiments/run $(KERNEL) build/experiments $(T)

plots: ## Draw the manual's map, and its plots from the CSV of "make experiments"
	@$(VM)/install-packages plots && $(MAKE) tools
	@build/teplan solve Documentation/networks/europe.gml Documentation/networks/europe-demands.csv \
		--out build/europe >/dev/null
	@selftests/experiments/plot_map.py build/europe/report.html >Documentation/pictures/europe.svg
	@selftests/experiments/plot.py build/experiments Documentation/pictures

fuzz: ## Run the parsers under libFuzzer, briefly or for FUZZ_SECONDS each; T=name picks some
	@selftests/fuzz/run $(T)

lint: ## Run the linters and the type checkers
	@selftests/lint

clean: ## Remove build/; the cached kernels stay
	rm -rf build

help: ## Show this list
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-12s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
	@echo 'KERNEL=6.1 (the default) or KERNEL=6.12 picks the kernel of the VM.'
