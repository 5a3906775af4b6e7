# SPDX-License-Identifier: GPL-2.0
# Rules that the tests' builds add to Kbuild. Most of the time that a file of the module takes to
# compile goes into the kernel's headers, so those that every file starts with are compiled once.

te_header := $(obj)/precompiled.h
te_objects := $(addprefix $(obj)/,$(teplane-y))
targets += precompiled.h.gch

# The flags include the headers. This one alone refuses to be included again.
$(te_header):
	echo '$(pound)undef __LINUX_COMPILER_VERSION_H' >$@

cmd_te_precompile = $(CC) $(c_flags) -x c-header -o $@ $<
$(te_header).gch: private part-of-module := y
$(te_header).gch: private modname := teplane
$(te_header).gch: $(te_header) FORCE
	$(call if_changed_dep,te_precompile)

# The compiler takes a precompiled header only if it is the first, and its macros are the same.
$(te_header).gch $(te_objects): private basename_flags := -DKBUILD_BASENAME='"teplane"'
$(te_objects): private NOSTDINC_FLAGS += -include $(te_header) -Winvalid-pch
$(te_objects): $(te_header).gch
