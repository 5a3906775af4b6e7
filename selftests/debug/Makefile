# SPDX-License-Identifier: GPL-2.0
# The runner ends each guest with leaks.py, which unloads the module.
TEST_PROGS := allocations.py

include ../area.mk
