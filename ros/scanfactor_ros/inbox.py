"""What the subscriptions hand to the thread that matches."""

import threading
from collections import deque

from scanfactor import ImuSample

# A stamp that goes back by more than this many seconds is a bag that has looped. Less is a message out of order.
LONGEST_DISORDER = 0.5
# A minute of a fast IMU, so that one with no scans beside it cannot fill the memory.
MOST_SAMPLES = 60_000


class Inbox:
    def __init__(self, queue_size: int) -> None:
        self.dropped = 0
        self._scans: deque[bytes] = deque(maxlen=queue_size)
        self._samples: deque[ImuSample] = deque(maxlen=MOST_SAMPLES)
        self._changed = threading.Condition()
        self._closed = False

    def add_scan(self, message: bytes) -> None:
        with self._changed:
            self.dropped += len(self._scans) == self._scans.maxlen
            self._scans.append(message)
            self._changed.notify()

    def add_sample(self, sample: ImuSample) -> None:
        with self._changed:
            if self._samples and sample.stamp < self._samples[-1].stamp - LONGEST_DISORDER:
                self._samples.clear()
            self._samples.append(sample)
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify()

    def next_scan(self) -> bytes | None:
        """Waits for one. None once it is closed."""
        with self._changed:
            self._changed.wait_for(lambda: self._scans or self._closed)
            return None if self._closed else self._scans.popleft()

    def samples_until(self, stamp: float, wait: float) -> list[ImuSample]:
        """Waits at most `wait` seconds for the first sample after `stamp`, and takes all up to that one."""
        with self._changed:
            self._changed.wait_for(lambda: self._closed or (self._samples and self._samples[-1].stamp > stamp), wait)
            taken: list[ImuSample] = []
            while self._samples and not (taken and taken[-1].stamp > stamp):
                taken.append(self._samples.popleft())
            return taken
