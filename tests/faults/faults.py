"""The servers and services of a trial, and each thing that is done to them."""

import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from harness.program import SERVICES
from harness.waiting import wait_for

PAUSE_SECONDS = 8  # a service's session with Kafka ends after 6
LONGEST_OUTAGE_SECONDS = 2
PATIENCE_SECONDS = 300
FLAGS = {"planner": ("--time-limit", 5)}


class Fault(NamedTuple):
    name: str
    target: str  # faults with different targets may overlap
    inflict: Callable  # returns when the target is back


class Site:
    """Two of each service. The elder is never killed, so that a leak would show in it."""

    def __init__(self, reslot, kafka, redis, random):
        self.kafka = kafka
        self.redis = redis
        self._reslot = reslot
        self._random = random
        self.elders = {name: self._start(name) for name in SERVICES}
        self._juniors = {name: self._start(name) for name in SERVICES}
        self._spare_planners = []
        for service in self.services():
            service.wait_for(service.is_ready, "/readyz")

    def services(self):
        return [*self.elders.values(), *self._juniors.values()]

    def faults(self):
        return [
            *(Fault(f"kill -9 {name}", name, partial(self._kill, name)) for name in SERVICES),
            *(Fault(f"SIGSTOP {name}", name, partial(self._pause, name)) for name in SERVICES),
            Fault("planners 1, 4, 1", "planner", self._scale_planners),
            Fault("kill -9 Kafka", "kafka", partial(self._restart, self.kafka, self.kafka.kill)),
            Fault("restart Kafka", "kafka", partial(self._restart, self.kafka, self.kafka.stop)),
            Fault("kill -9 Redis", "redis", partial(self._restart, self.redis, self.redis.kill)),
            Fault("restart Redis", "redis", partial(self._restart, self.redis, self.redis.stop)),
            Fault("Redis out of memory", "redis", self._fill_redis),
        ]

    def _start(self, name):
        return self._reslot.service(name, *FLAGS.get(name, ()), wait=False)

    def _stay_down(self):
        time.sleep(self._random.uniform(0, LONGEST_OUTAGE_SECONDS))

    def _kill(self, name):
        self._juniors[name].kill()
        self._stay_down()
        self._juniors[name].start(wait=False)

    def _pause(self, name):
        service = self._random.choice((self.elders, self._juniors))[name]
        service.pause()
        time.sleep(PAUSE_SECONDS)
        service.resume()

    def _restart(self, server, end):
        end()
        self._stay_down()
        server.start()

    def _scale_planners(self):
        junior = self._juniors["planner"]
        self._stop_cleanly([junior])
        self._wait_for_plans([self.elders["planner"]])
        for spare in self._spare_planners:
            spare.start(wait=False)
        self._spare_planners = self._spare_planners or [self._start("planner") for _ in range(2)]
        others = [junior.start(wait=False), *self._spare_planners]
        self._wait_for_plans(others)
        self._stop_cleanly(others)
        self._wait_for_plans([self.elders["planner"]])
        junior.start(wait=False)

    @staticmethod
    def _stop_cleanly(services):
        for service in services:
            service.wait_for_log("started")
            assert (code := service.stop()) == 0, f"{service.log_path} ended with {code}"

    @staticmethod
    def _wait_for_plans(planners):
        """Until all are in the group and one of them has made a plan."""

        def plans():
            return sum(planner.metrics().get("reslot_plans_total", 0) for planner in planners)

        for planner in planners:
            planner.wait_for(planner.is_ready, "/readyz", PATIENCE_SECONDS)
        before = plans()
        planners[0].wait_for(lambda: plans() > before, "a plan", PATIENCE_SECONDS)

    def _fill_redis(self):
        client = self.redis.client

        def refusals():
            return client.info("errorstats").get("errorstat_OOM", {}).get("count", 0)

        before = refusals()
        client.config_set("maxmemory", 1)
        wait_for(lambda: refusals() > before, "Redis to refuse a write", PATIENCE_SECONDS)
        self._stay_down()
        client.config_set("maxmemory", 0)
