"""The memory of the services and of Redis, sampled between faults."""

from harness.program import SERVICES

IDS = "Redis, ids"
REST = "Redis, the rest"
LEAST_SAMPLES = 20  # a shorter trial is all warming up
GROWTH_ALLOWED = {REST: 1.5} | dict.fromkeys(SERVICES, 1.25)


class Memory:
    def __init__(self, site):
        self._site = site
        self._samples = []
        self.ids = 0

    def sample(self):
        sample = {name: service.resident_bytes() for name, service in self._site.elders.items()}
        sample |= {IDS: 0, REST: 0}
        client = self._site.redis.primary.client
        self.ids = 0
        for key in client.scan_iter(count=1000):
            holds_ids = key.endswith((b":memos", b":memo-times"))
            sample[IDS if holds_ids else REST] += client.memory_usage(key, samples=0) or 0
            self.ids += client.hlen(key) if key.endswith(b":memos") else 0
        self._samples.append(sample)

    def peaks(self):
        """By name, the most bytes in each quarter of the trial."""
        count = len(self._samples)
        quarters = [self._samples[count * n // 4 : count * (n + 1) // 4] for n in range(4)]
        return {
            name: [max(sample[name] for sample in quarter) for quarter in quarters if quarter]
            for name in (*SERVICES, IDS, REST)
        }

    def growing(self):
        """What takes more in the last quarter than the first half gives reason to."""
        if len(self._samples) < LEAST_SAMPLES:
            return []
        peaks = self.peaks()
        return [
            name
            for name, allowed in GROWTH_ALLOWED.items()
            if peaks[name][-1] > allowed * max(peaks[name][:2])
        ]
