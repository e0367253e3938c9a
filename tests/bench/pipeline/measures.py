"""The benchmark's measures. Each gives rows of a label, a target and a figure for each method."""

import statistics
from collections.abc import Callable, Iterator
from dataclasses import replace

from trial import Load, Result, run

METHODS = ("assignment", "exact")
Row = tuple[str, str, list[str]]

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


def each(results: list[Result], show: Callable[[Result], str]) -> list[str]:
    return [show(result) for result in results]


def each_pair(
    ones: list[Result], others: list[Result], show: Callable[[Result, Result], str]
) -> list[str]:
    return [show(one, other) for one, other in zip(ones, others, strict=True)]


def beside_relay(brokers: str, load: Load, longer: int = 1) -> tuple[list[Result], list[Result]]:
    ours, relays = [], []
    for method in METHODS:
        ours.append(run(brokers, load, method=method))
        relays.append(
            run(brokers, replace(load, receipts=longer * load.receipts), relay_moves=ours[-1].moves)
        )
    return ours, relays


def p99(result: Result) -> float:
    return result.first_move_ms[len(result.first_move_ms) * 99 // 100]


def median(result: Result) -> float:
    return statistics.median(result.first_move_ms)


def throughput(brokers: str) -> Iterator[Row]:
    ours, relays = beside_relay(brokers, BUSY, longer=4)  # or the relay is over in a second
    yield (
        "Receipts stored a second, against the relay",
        "at least 60%",
        each_pair(
            ours,
            relays,
            lambda one, relay: (
                f"**{one.per_second / relay.per_second:.0%}** "
                f"({one.per_second:,.0f} of {relay.per_second:,.0f})"
            ),
        ),
    )
    yield (
        "Kafka messages a receipt; the relay's",
        "",
        each_pair(ours, relays, lambda one, relay: f"{one.messages:.1f}; {relay.messages:.1f}"),
    )
    yield (
        "Peak memory of the largest service, 64 zones",
        "under 100 MB",
        each(ours, lambda one: f"**{one.peak_bytes / 1e6:.0f} MB**"),
    )


def latency(brokers: str) -> Iterator[Row]:
    ours, relays = beside_relay(brokers, LIGHT)
    for name, target, figure in (
        ("p99", "at most 2x, plus the solve", p99),
        ("median", "", median),
    ):
        yield (
            f"Receipt to first move, {name}, against the relay",
            target,
            [
                f"**{figure(one) / figure(relay):.2f}x** "
                f"({figure(one):.2f} ms; {figure(relay):.2f} ms)"
                for one, relay in zip(ours, relays, strict=True)
            ],
        )
    yield "Mean solve within that", "", each(ours, lambda one: f"{one.solve_ms:.3f} ms")


def planners(brokers: str) -> Iterator[Row]:
    ones = [run(brokers, HARD, method=method) for method in METHODS]
    twos = [run(brokers, HARD, method=method, planners=2) for method in METHODS]
    yield (
        "Receipts planned a second, two planners against one",
        "at least 1.6x, if solving is the bottleneck",
        each_pair(ones, twos, lambda one, two: f"**{two.per_second / one.per_second:.2f}x**"),
    )
    yield (
        "Share of the one planner's time that is solving",
        "",
        each(ones, lambda one: f"{one.solving_share:.0%}"),
    )


def size(brokers: str) -> Iterator[Row]:
    smalls = [run(brokers, SMALL, method=method) for method in METHODS]
    larges = [run(brokers, LARGE, method=method) for method in METHODS]
    yield (
        "1,000,000 cells against 7,000: time from receipt to stored",
        "at most 3x",
        each_pair(
            smalls,
            larges,
            lambda small, large: (
                f"**{small.per_second / large.per_second:.2f}x** "
                f"({1000 / large.per_second:.1f} ms; {1000 / small.per_second:.1f} ms)"
            ),
        ),
    )
    yield (
        "1,000,000 cells against 7,000: Redis traffic",
        "at most 3x",
        each_pair(
            smalls,
            larges,
            lambda small, large: (
                f"**{large.redis_bytes / small.redis_bytes:.2f}x** "
                f"({large.redis_bytes:,.0f} bytes; {small.redis_bytes:,.0f})"
            ),
        ),
    )


MEASURES = {measure.__name__: measure for measure in (throughput, latency, planners, size)}
