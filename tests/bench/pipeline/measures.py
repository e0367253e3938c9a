"""The benchmark's measures. Each is one section of its page, from several runs of the same load."""

import statistics
import subprocess
from collections.abc import Callable, Iterable
from dataclasses import replace

from figures import figure, table
from harness.kafka_server import KafkaServer
from neighbours import DISTURBANCES, answer_times
from trial import TOOLS, Load, Result, run

RUNS = 5
Pairs = list[tuple[Result, Result]]

BUSY = Load(
    7000,
    60,
    60,
    zones=64,
    warm_up=2000,
    receipts=24000,
    boxes=3,
    in_flight=4096,
    pause_ms=10,
    planner_flags=(),
)
LIGHT = Load(7000, 60, 85, zones=64, warm_up=256, receipts=1000, boxes=3, in_flight=1, pause_ms=5)
HARD = replace(
    Load(14000, 600, 98, zones=64, warm_up=0, receipts=64, boxes=280, in_flight=64, scans=0),
    planner_flags=("--batch-window", "0", "--time-limit", "60000"),  # so that it is work, not time
)
SMALL = Load(7000, 60, 70, zones=1, warm_up=20, receipts=400, boxes=2, in_flight=1)
LARGE = replace(SMALL, cells=1000000, brands=8500)


def spread(values: Iterable[float], show: Callable[[float], str] = figure) -> str:
    """The median, then the least and the most."""
    ordered = sorted(values)
    return f"{show(statistics.median(ordered))} ({show(ordered[0])} to {show(ordered[-1])})"


def compared(
    title: str, pairs: Pairs, read: Callable[[Result], float], show: Callable[[float], str] = figure
) -> list[str]:
    """A row of each side's figure, and their ratio within each pair of runs."""
    sides = [spread(map(read, side), show) for side in zip(*pairs, strict=True)]
    return [title, *sides, spread((read(one) / read(other) for one, other in pairs), ratio)]


def ratio(value: float) -> str:
    return f"{value:.2f}" if value < 10 else f"{value:.0f}"


def beside_relay(kafka: KafkaServer, load: Load, longer: int = 1, runs: int = RUNS) -> Pairs:
    pairs = []
    for _ in range(runs):
        ours = run(kafka, load)
        relayed = replace(load, receipts=longer * load.receipts)
        pairs.append((ours, run(kafka, relayed, relay_moves=ours.moves)))
    return pairs


def warm_up(kafka: KafkaServer) -> None:
    """Java is slow until it has compiled what it runs, and the two sides run different code."""
    beside_relay(kafka, BUSY, longer=4, runs=3)
    beside_relay(kafka, replace(LIGHT, pause_ms=0), runs=1)


def throughput(kafka: KafkaServer) -> str:
    pairs = beside_relay(kafka, BUSY, longer=4)  # or the relay is over in a second
    rows = [
        compared("Receipts stored a second", pairs, lambda one: one.per_second),
        compared("Kafka messages a receipt", pairs, lambda one: one.messages),
        compared("Peak memory of a service, MB", pairs, lambda one: one.peak_bytes / 1e6),
    ]
    for name in pairs[0][0].cpu_us:
        rows.append(
            compared(f"CPU a receipt, µs: {name}", pairs, lambda one, name=name: one.cpu_us[name])
        )
    return table(["", "reslot", "Relay", "Ratio"], rows, text_columns=1)


def latency(kafka: KafkaServer) -> str:
    pairs = beside_relay(kafka, LIGHT)
    rows = [
        compared("Median, ms", pairs, lambda one: statistics.median(one.first_move_ms)),
        compared("p99, ms", pairs, lambda one: one.first_move_ms[LIGHT.receipts * 99 // 100]),
    ]
    return table(["Receipt to first move", "reslot", "Relay", "Ratio"], rows, text_columns=1)


def neighbours(kafka: KafkaServer) -> str:
    rows = []
    for title, disturbance in DISTURBANCES.items():
        times = [answer_times(kafka, disturbance) for _ in range(RUNS)]
        rows.append(
            [
                title,
                spread(1000 * each.alone for each in times),
                spread(1000 * each.slowest for each in times),
                spread((each.slowest / each.alone for each in times), ratio),
            ]
        )
    return table(["Another zone", "Alone, ms", "Slowest, ms", "Ratio"], rows, text_columns=1)


def planners(kafka: KafkaServer) -> str:
    pairs = [(run(kafka, HARD, planners=2), run(kafka, HARD)) for _ in range(RUNS)]
    row = compared("Receipts planned a second", pairs, lambda one: one.per_second)
    return table(["", "Two planners", "One", "Ratio"], [row], text_columns=1)


def size(kafka: KafkaServer) -> str:
    pairs = [(run(kafka, LARGE), run(kafka, SMALL)) for _ in range(RUNS)]
    rows = [
        compared("From receipt to stored, ms", pairs, lambda one: 1000 / one.per_second),
        compared("Redis traffic a receipt, bytes", pairs, lambda one: one.redis_bytes),
    ]
    return table(["", "1,000,000 cells", "7,000 cells", "Ratio"], rows, text_columns=1)


def growth(_: KafkaServer) -> str:
    output = subprocess.check_output([TOOLS.parent / "growth/bench_growth", str(RUNS)], text=True)
    rows = []
    for line in output.splitlines():
        title, smaller, *runs = line.split("\t")
        seconds = [[float(each) for each in pair.split()] for pair in runs]
        count = 10 * int(smaller)
        each_us = statistics.median(large for _, large in seconds) * 1e6 / count
        growths = spread(large / small for small, large in seconds)
        rows.append([title, f"{count:,}", figure(each_us), growths])
    header = ["Operation", "How many", "CPU each, µs", "CPU against a tenth as many"]
    return table(header, rows, text_columns=1)


MEASURES = {
    measure.__name__: measure
    for measure in (throughput, latency, neighbours, planners, size, growth)
}
