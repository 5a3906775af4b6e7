# SPDX-License-Identifier: GPL-2.0
"""What the sources of seeded input have in common."""
import random


class Chance:
    rng: random.Random

    def sometimes(self, one_in: int) -> bool:
        return not self.rng.randrange(one_in)
