"""Puts steady load on three Kafka brokers, a Redis with a replica and Sentinels, and two of each
service. It breaks them and their links in turn, and checks that nothing is lost, doubled or
impossible, and that no zone stops. It starts its own servers, on loopback."""

import argparse
import contextlib
import json
import random
import re
import shutil
import signal
import sys
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from faults import PATIENCE_SECONDS, Site
from harness.kafka_server import KafkaCluster
from harness.program import Reslot
from harness.sentinels import WatchedRedis
from memory import Memory
from report import breaches_of, print_report
from warehouse.client import Warehouse
from warehouse.trade import Trade

SHORT = {"faults": 21, "receipts": 1000, "rate": 40}
LONG = {"faults": 200, "receipts": 100000, "rate": 150}
MOST_UNFINISHED = 3000  # then the ERP waits
BURSTS_A_ROUND = 3
EVERY_SECOND = {"appendfsync": "everysec"}
DOWN_AFTER_MS = 3000  # with less, Sentinels on a busy machine fail over again and again
TICK_SECONDS = 0.02


def parse_options():
    parser = argparse.ArgumentParser(prog="tests/faults/run", description=__doc__)
    parser.add_argument("--long", action="store_true", help="200 faults and 100,000 receipts")
    parser.add_argument("--faults", type=int, help="at least so many (21: each kind once)")
    parser.add_argument("--receipts", type=int, help="at least so many (1,000)")
    parser.add_argument("--rate", type=int, help="receipts a second (40; with --long, 150)")
    parser.add_argument("--seed", type=int, default=1, help="of the load and the order of faults")
    parser.add_argument("--only", default="", help="the faults whose names match this expression")
    parser.set_defaults(**(LONG if parser.parse_args().long else SHORT))
    options = parser.parse_args()
    if min(options.faults, options.receipts, options.rate) < 1:
        parser.error("--faults, --receipts and --rate take a number above 0")
    return options


def bursts(faults, dice):
    """Without end: for each target, the faults to inflict on it in turn, while the other targets
    get theirs. Every kind comes before any comes again."""
    targets = sorted({fault.target for fault in faults})
    while True:
        shuffled = dice.sample(faults, len(faults))
        queues = [[fault for fault in shuffled if fault.target == target] for target in targets]
        turns = [dice.sample(range(BURSTS_A_ROUND), BURSTS_A_ROUND) for _ in targets]
        for number in range(BURSTS_A_ROUND):
            shares = (
                q[turn[number] :: BURSTS_A_ROUND] for q, turn in zip(queues, turns, strict=True)
            )
            if burst := [share for share in shares if share]:
                yield burst


class Trial:
    def __init__(self, site, trade, options):
        self.site = site
        self.trade = trade
        self.memory = Memory(site)
        self.inflicted = Counter()
        self.stopped = set()
        self.began = time.monotonic()
        self._options = options
        self._next_receipt = self.began
        self._sent = defaultdict(set)  # by zone, the receipts since the latest burst

    def run(self):
        options = self._options
        faults = [fault for fault in self.site.faults() if re.search(options.only, fault.name)]
        assert faults, "--only matches no fault"
        for burst in bursts(faults, random.Random(options.seed)):
            self._inflict(burst)
            self._recover()
            self.memory.sample()
            self.note_stopped_zones()
            if self.inflicted.total() >= options.faults and self.trade.receipts >= options.receipts:
                break
        self.trade.drain(PATIENCE_SECONDS)
        self.memory.sample()
        if self.memory.is_warm():
            self.memory.sample_at_rest()
            self.site.start_anew()
            self._next_receipt = time.monotonic()
            self._recover()
            self.trade.drain(PATIENCE_SECONDS)
            self.memory.sample_at_rest()
        self.trade.finish()

    def note_stopped_zones(self):
        status = self.trade.warehouse.reslot.run("status", "--format", "json", expect=None)
        zones = json.loads(status.stdout or "{}").get("zones", [])
        self.stopped |= {f"{zone['zone']}: {zone['stopped']}" for zone in zones if zone["stopped"]}

    def _inflict(self, burst):
        def inflict(share):
            for fault in share:
                self._tell(fault.name)
                fault.inflict()

        threads = ThreadPoolExecutor(len(burst))
        running = [threads.submit(inflict, share) for share in burst]
        self._load_until(lambda: all(each.done() for each in running), "the faults to end")
        for each in running:
            each.result()
        self.inflicted.update(fault.name for share in burst for fault in share)

    def _tell(self, event):
        seconds = time.monotonic() - self.began
        print(f"{seconds:5.0f} s {self.trade.receipts:7} receipts  {event}\n", end="", flush=True)

    def _recover(self):
        """Until every zone has stored a receipt that was sent from now on. Any will do, since one
        may queue behind all the moves of a backlog. No service may have ended by itself."""
        self._tell("(all mended)")
        self._sent.clear()

        def has_recovered():
            ended = [each.log_path.name for each in self.site.services() if not each.is_running()]
            assert not ended, f"a service ended: see {ended}"
            return all(self._sent[zone] - zone.unfinished for zone in self.trade.zones)

        self._load_until(has_recovered, "every zone to store a new receipt")

    def _load_until(self, condition, what):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            now = time.monotonic()
            if now > deadline:
                raise TimeoutError(f"waited {PATIENCE_SECONDS} s for {what}")
            self.trade.work()
            while self._next_receipt <= now:
                self._next_receipt += 1 / self._options.rate
                if self.trade.unfinished() < MOST_UNFINISHED:
                    zone, receipt_id = self.trade.receive()
                    self._sent[zone].add(receipt_id)
            time.sleep(TICK_SECONDS)


def try_faults(folder, options):
    """Whether every promise held."""
    with contextlib.ExitStack() as stack:
        kafka = stack.enter_context(KafkaCluster(folder, proxied=True))
        redis = stack.enter_context(
            WatchedRedis(folder, lambda: EVERY_SECOND, proxied=True, down_after_ms=DOWN_AFTER_MS)
        )
        reslot = stack.enter_context(Reslot(folder, kafka.address, redis.url, prefix="trial"))
        reslot.environment["RESLOT_BROKERS"] = kafka.proxied_address  # the floor goes directly
        reslot.setup(partitions=4)
        site = Site(reslot, kafka, redis, random.Random(options.seed))
        warehouse = Warehouse(reslot, options.seed, json_share=0.1, repeat_share=0.05)
        trial = Trial(site, Trade(warehouse, zones=8, cells=3000, brands=30), options)
        failures = []
        try:
            trial.run()
        except (AssertionError, TimeoutError) as failure:
            failures.append(f"{type(failure).__name__}: {failure}")
            print(failures[0], flush=True)  # the report needs servers that may be down now
        trial.note_stopped_zones()
        breaches = breaches_of(trial) | {"Other failures": failures}
        print_report(trial, breaches)
        return not any(breaches.values())


def main():
    options = parse_options()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    folder = Path(tempfile.mkdtemp(prefix="reslot-faults-"))
    print(f"Logs and data are in {folder}, and stay there unless the trial passes.", flush=True)
    try:
        if not try_faults(folder, options):
            sys.exit(1)
    except KeyboardInterrupt:
        sys.exit("Interrupted.")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
