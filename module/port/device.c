// SPDX-License-Identifier: GPL-2.0
#include "device.h"

LIST_HEAD(te_devices);
