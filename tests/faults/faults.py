"""The servers and services of a trial, and each thing that is done to them."""

import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from harness.program import SERVICES
from harness.proxy import NEVER
from harness.waiting import wait_for

PAUSE_SECONDS = 8  # the session of a service, or of a broker, ends after 6
LINK_SECONDS = (2, 7)  # on both sides of a call's 5 s
SLOW_SECONDS = 0.3
LEAST_WRITTEN_BYTES = 20000
LONGEST_OUTAGE_SECONDS = 2
PATIENCE_SECONDS = 300
LINKS = ("cut", "one-way", "slow")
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
        self.lost_bytes = 0  # that a primary had acknowledged and its successor never got
        for service in self.services():
            service.wait_for(service.is_ready, "/readyz")

    def services(self):
        return [*self.elders.values(), *self._juniors.values()]

    def start_anew(self):
        """Leaves one new process of each service, which has all the zones, as the elders had."""
        self._stop_cleanly(self.services())
        self._juniors = {}
        for elder in self.elders.values():
            elder.start(wait=False)

    def count_rebuilds(self):
        return sum(each.log().count("rebuilt from the journal") for each in self._reslot.processes)

    def faults(self):
        def on_services(name, how):
            return [Fault(f"{name} {each}", each, partial(how, each)) for each in SERVICES]

        def on_kafka(name, how):
            return Fault(name, "broker", partial(self._strike_broker, how))

        def on_redis(name, how):
            return Fault(name, "redis", partial(self._strike_redis, how))

        return [
            *on_services("kill -9", self._kill),
            *on_services("SIGSTOP", self._pause),
            Fault("planners 1, 4, 1", "planner", self._scale_planners),
            on_kafka("kill -9 a broker", lambda broker: self._restart(broker, broker.kill)),
            on_kafka("restart a broker", lambda broker: self._restart(broker, broker.stop)),
            on_kafka("SIGSTOP a broker", self._freeze),
            *(
                Fault(f"{k} link to a broker", "link", partial(self._impair_kafka, k))
                for k in LINKS
            ),
            on_redis("kill -9 Redis", lambda primary: self._restart(primary, primary.kill)),
            on_redis("Redis out of memory", self._fill_redis),
            on_redis("planned failover", self._fail_over),
            on_redis("unplanned failover", self._lose_primary),
            on_redis("Redis wiped", self._wipe_redis),
            *(on_redis(f"{k} link to Redis", partial(self._impair_redis, k)) for k in LINKS),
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
        self._freeze(self._random.choice((self.elders, self._juniors))[name])

    @staticmethod
    def _freeze(process):
        process.pause()
        time.sleep(PAUSE_SECONDS)
        process.resume()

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

    def _strike_broker(self, how):
        how(self._random.choice(self.kafka.brokers))
        self.kafka.wait_until_whole()

    def _strike_redis(self, how):
        """The Sentinels may have failed over by themselves, on a machine that is busy enough."""
        self._wait_for_writes()
        self.redis.wait_until_whole()
        how(self.redis.primary)
        self.redis.wait_until_whole()

    def _wait_for_writes(self):
        """So that the fault meets services at work, and not still recovering from the last one."""

        def written():
            return sum(node.client.info()["master_repl_offset"] for node in self.redis.nodes)

        enough = written() + LEAST_WRITTEN_BYTES
        wait_for(lambda: written() > enough, "writes to Redis", PATIENCE_SECONDS)

    def _impair_kafka(self, kind):
        self._impair(self.kafka.links[self._random.choice(self.kafka.brokers)], kind)

    def _impair_redis(self, kind, primary):
        self._impair(self.redis.links[primary], kind)

    def _impair(self, link, kind):
        directions = ["requests", "replies"]
        delays = {
            "cut": dict.fromkeys(directions, NEVER),
            "one-way": {self._random.choice(directions): NEVER},
            "slow": dict.fromkeys(directions, SLOW_SECONDS),
        }
        with link.impaired(**delays[kind]):
            time.sleep(self._random.uniform(*LINK_SECONDS))

    def _leave_replica_behind(self, primary):
        nodes = (primary, self.redis.replica)

        def gap():
            ahead, behind = (node.client.info()["master_repl_offset"] for node in nodes)
            return ahead - behind

        self.redis.starve_replica()
        wait_for(lambda: gap() > LEAST_WRITTEN_BYTES, "writes that will be lost", PATIENCE_SECONDS)
        self.lost_bytes += gap()

    def _fail_over(self, primary):
        """Until each service has noticed, both servers take writes."""
        self._leave_replica_behind(primary)
        self.redis.fail_over()

    def _lose_primary(self, primary):
        self._leave_replica_behind(primary)
        primary.kill()
        self.redis.wait_for_promotion()
        primary.start()

    def _wipe_redis(self, primary):
        """By a restart without its files, or under connections that stay open."""
        self._random.choice((self.redis.wipe, primary.client.flushall))()

    def _fill_redis(self, primary):
        client = primary.client

        def refusals():
            return client.info("errorstats").get("errorstat_OOM", {}).get("count", 0)

        before = refusals()
        client.config_set("maxmemory", 1)
        wait_for(lambda: refusals() > before, "Redis to refuse a write", PATIENCE_SECONDS)
        self._stay_down()
        client.config_set("maxmemory", 0)
