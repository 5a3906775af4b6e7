# SPDX-License-Identifier: GPL-2.0
"""What one of the module's rate limits may let through."""
import math
import time

# The clock of module/lib/limit.h. It lags the fine clock by as long as the host holds up a tick.
CLOCK_MONOTONIC_COARSE = 6


class RateLimit:
    def __init__(self, rate: int, burst: int) -> None:
        self._rate, self._burst = rate, burst
        self._start = time.clock_gettime(CLOCK_MONOTONIC_COARSE)

    def allowed(self) -> int:
        """The most events since this was made."""
        elapsed = time.clock_gettime(CLOCK_MONOTONIC_COARSE) - self._start
        return self._burst + math.floor(self._rate * elapsed) + 1
