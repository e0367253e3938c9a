"""One measured run of reslot or of the relay, on a Redis and topics of its own."""

import contextlib
import json
import os
import re
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from confluent_kafka import Consumer, TopicPartition
from confluent_kafka.admin import AdminClient

from harness.kafka_server import KafkaServer, client_settings
from harness.process import Process
from harness.program import PROGRAM, SERVICES, Reslot
from harness.redis_server import RedisServer
from harness.waiting import wait_for

TOOLS = PROGRAM.parent / "tests/bench/pipeline"
PARTITIONS = 4


@dataclass(frozen=True)
class Load:
    """bench_traffic's arguments in order, then the planner's."""

    cells: int
    brands: int
    percent_full: int
    zones: int
    warm_up: int
    receipts: int
    boxes: int
    in_flight: int
    pause_ms: int = 0
    scans: int = 1
    planner_flags: tuple[str, ...] = ("--batch-window", "0")

    def arguments(self) -> list[str]:
        return [str(value) for value in vars(self).values()][:-1]


@dataclass
class Result:
    """Counts are per receipt."""

    per_second: float
    moves: float
    messages: float
    redis_bytes: float
    first_move_ms: list[float]
    cpu_us: dict[str, float]
    solve_ms: float = 0
    solving_share: float = 0
    conflicts: float = 0
    peak_bytes: int = 0


def count_messages(reslot: Reslot) -> int:
    client = Consumer(client_settings(reslot.brokers, group_id="counting"))
    total = sum(
        client.get_watermark_offsets(TopicPartition(name, partition))[1]
        for name, topic in client.list_topics().topics.items()
        if name.startswith(f"{reslot.prefix}.")
        for partition in topic.partitions
    )
    client.close()
    return total


def cpu_seconds(process: Process) -> float:
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def read_cpu(kafka: KafkaServer, reslot: Reslot, redis: RedisServer) -> dict[str, float]:
    """Both reslot and the relay take the name of their stage as their first argument."""
    seconds = {"Broker": cpu_seconds(kafka), "Redis": cpu_seconds(redis)}
    for stage in SERVICES:
        ours = [each for each in reslot.processes if each.command[1] == stage]
        seconds[stage] = sum(map(cpu_seconds, ours))
    return seconds


def read_counters(reslot: Reslot, redis: RedisServer) -> dict[str, float]:
    stats = redis.client.info("stats")
    figures = [each.metrics() for each in reslot.processes if hasattr(each, "metrics")]
    return {
        "messages": count_messages(reslot),
        "redis": stats["total_net_input_bytes"] + stats["total_net_output_bytes"],
        "solve": sum(each.get("reslot_solve_seconds_sum", 0) for each in figures),
        "conflicts": sum(each.get("reslot_conflicts_total", 0) for each in figures),
    }


def peak_bytes(process: Process) -> int:
    found = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{process.pid}/status").read_text())
    assert found
    return int(found[1]) * 1024


def drive(kafka: KafkaServer, reslot: Reslot, redis: RedisServer, load: Load) -> Result:
    with subprocess.Popen(
        [TOOLS / "bench_traffic", *load.arguments()],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=reslot.environment,
    ) as traffic:
        assert traffic.stdout and traffic.stdout.readline() == "warm\n", "the warm-up failed"
        before = read_counters(reslot, redis)
        cpu_before = read_cpu(kafka, reslot, redis)
        measured = json.loads(traffic.communicate("\n")[0])
    cpu = {name: used - cpu_before[name] for name, used in read_cpu(kafka, reslot, redis).items()}
    grown = {name: value - before[name] for name, value in read_counters(reslot, redis).items()}
    return Result(
        per_second=load.receipts / measured["seconds"],
        moves=measured["moves"] / load.receipts,
        messages=grown["messages"] / load.receipts,
        redis_bytes=grown["redis"] / load.receipts,
        first_move_ms=sorted(measured["first_move_ms"]),
        cpu_us={name: 1e6 * used / load.receipts for name, used in cpu.items()},
        solve_ms=1000 * grown["solve"] / load.receipts,
        solving_share=grown["solve"] / measured["seconds"],
        conflicts=grown["conflicts"] / load.receipts,
        peak_bytes=max(map(peak_bytes, reslot.processes)),
    )


def start_reslot(reslot: Reslot, load: Load, planner_flags: Sequence[str], planners: int) -> None:
    shelf = subprocess.check_output([TOOLS / "bench_traffic", *load.arguments()[:3]], text=True)
    path = reslot.write("shelf.csv", shelf)
    for zone in range(load.zones):
        reslot.run("shelf", "load", "--zone", f"z{zone}", path)
    group = [reslot.service("planner", *planner_flags) for _ in range(planners)]
    reslot.service("ingest")
    reslot.service("executor")

    def zones_are_shared() -> bool:
        owned = [planner.metrics()["reslot_zones"] for planner in group]
        return sum(owned) == load.zones and all(owned)

    wait_for(zones_are_shared, "the planners to share the zones")


def start_relay(reslot: Reslot, moves: float) -> None:
    for stage in SERVICES:
        command = [TOOLS / "bench_relay", stage, moves]
        reslot.processes.append(Process(command, reslot.folder / stage, reslot.environment).start())


@contextlib.contextmanager
def site(kafka: KafkaServer) -> Iterator[tuple[Reslot, RedisServer]]:
    """Its topics are deleted afterwards, or Kafka would compact them during the next run."""
    with (
        tempfile.TemporaryDirectory(prefix="reslot-bench-") as folder,
        RedisServer(folder) as redis,
        Reslot(folder, kafka.address, redis.url) as reslot,
    ):
        reslot.setup(PARTITIONS)
        yield reslot, redis
    admin = AdminClient(client_settings(kafka.address))
    names = [name for name in admin.list_topics().topics if name.startswith(f"{reslot.prefix}.")]
    for deletion in admin.delete_topics(names).values():
        deletion.result()


def run(
    kafka: KafkaServer,
    load: Load,
    *,
    method: str = "exact",
    planners: int = 1,
    relay_moves: float = 0,
) -> Result:
    """With the moves that the relay is to make of a receipt, it runs that in place of reslot."""
    with site(kafka) as (reslot, redis):
        if relay_moves:
            start_relay(reslot, relay_moves)
        else:
            start_reslot(reslot, load, ["--method", method, *load.planner_flags], planners)
        return drive(kafka, reslot, redis, load)
