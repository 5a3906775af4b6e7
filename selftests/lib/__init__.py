# SPDX-License-Identifier: GPL-2.0
"""What the tests share. Each area has a link to this folder, so its scripts run from anywhere."""
from . import product

product.put_on_the_path()
