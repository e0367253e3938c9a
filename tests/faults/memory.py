"""The memory of the services and of Redis, sampled between faults.

A service's memory follows the journal, which grows with the ids that the zones remember. So a leak
is told apart by setting an elder against a process that has just started on the same data.
"""

import time

from harness.program import SERVICES

IDS = "Redis, ids"
REST = "Redis, the rest"
LEAST_SAMPLES = 20  # a shorter trial is all warming up
GROWTH_ALLOWED = 1.5
SETTLING_SECONDS = 12  # the allocator gives memory back within 10


class Memory:
    def __init__(self, site):
        self._site = site
        self._samples = []
        self.ids = 0
        self.at_rest = {}  # by service, the bytes of its elder and of a new process

    def is_warm(self):
        return len(self._samples) >= LEAST_SAMPLES

    def sample_at_rest(self):
        """What each elder takes, once none has fallen by a megabyte for a while."""
        elders = self._site.elders
        least = {name: service.resident_bytes() for name, service in elders.items()}
        fell = time.monotonic()
        while time.monotonic() - fell < SETTLING_SECONDS:
            time.sleep(0.5)
            for name, service in elders.items():
                if (now := service.resident_bytes()) < least[name] - 1e6:
                    least[name], fell = now, time.monotonic()
        self.at_rest = {name: (*self.at_rest.get(name, ()), least[name]) for name in least}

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
        """What takes more at the end than a new process, or the first half, gives reason to."""
        if not self.is_warm():
            return []
        rest = self.peaks()[REST]
        pairs = {name: pair for name, pair in self.at_rest.items() if len(pair) > 1}
        pairs |= {REST: (rest[-1], max(rest[:2]))}
        return [name for name, (late, fresh) in pairs.items() if late > GROWTH_ALLOWED * fresh]
