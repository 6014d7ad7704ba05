"""The share of a detector's CPU time that judging convergence takes: python benchmarks/convergence.py"""

import time

from detect import N0, link

from gbcd_hls import Detector


class TimedDetector(Detector):
    watching = 0.0

    def _watch_convergence(self, inputs):
        start = time.thread_time()
        super()._watch_convergence(inputs)
        self.watching += time.thread_time() - start


for blocks, vectors, calls in [(64, 1024, 25), (2048, 14, 25), (1, 14, 10_000)]:
    detector, (H, y) = TimedDetector(), link(blocks, vectors)
    start = time.thread_time()
    for _ in range(calls):
        detector.detect(H, y, N0)
    share = detector.watching / (time.thread_time() - start)
    print(f"A new detector's first {calls} calls of {blocks} blocks with T = {vectors}: {share:.1%}")
