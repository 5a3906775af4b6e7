# SPDX-License-Identifier: GPL-2.0
# The version of the module, the tools and the packages is that of the changelog's first line.
TE_CHANGELOG := $(dir $(lastword $(MAKEFILE_LIST)))changelog
TE_VERSION := $(shell sed -n '1s/^[^(]*(\([^)]*\)).*/\1/p' "$(TE_CHANGELOG)")
