"""Other solvers on the assignment (5)-(8). Only the solve is timed, not building its input."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass

import lap
import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.optimize import linear_sum_assignment

from shelves import Case

BUDGET_SECONDS = 0.03
LEAST_ROUNDS = 3


@dataclass(frozen=True)
class Answer:
    seconds: float
    objective: int


def median_time(prepare: Callable[[], Callable[[], object]]) -> float:
    times: list[float] = []
    while len(times) < LEAST_ROUNDS or sum(times) < BUDGET_SECONDS:
        solve = prepare()
        start = time.perf_counter()
        solve()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def cost_matrix(case: Case) -> np.ndarray:
    """The brands between each incoming box's brand and each free cell."""
    brands = np.repeat(np.arange(len(case.sizes)), case.incoming)[:, None]
    gaps = np.repeat(np.arange(len(case.gaps)), case.gaps)[None, :]
    return np.where(gaps > brands, gaps - brands - 1, brands - gaps).astype(np.float64)


def dense(case: Case, solve: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]) -> Answer:
    costs = cost_matrix(case)
    return Answer(median_time(lambda: lambda: solve(costs)), int(costs[solve(costs)].sum()))


def scipy(case: Case) -> Answer:
    return dense(case, linear_sum_assignment)


def lapx(case: Case) -> Answer:
    """The faster of its two solvers for a rectangular matrix."""
    answers = [
        dense(case, lambda costs, solve=solve: solve(costs, extend_cost=True, return_cost=False))
        for solve in (lap.lapjvx, lap.lapjvs)
    ]
    return min(answers, key=lambda answer: answer.seconds)


def line_graph(case: Case) -> SimpleMinCostFlow:
    """A node for each gap and each receiving brand, and a sink."""
    gaps = np.arange(len(case.gaps))
    receivers = np.flatnonzero(case.incoming)
    sources = len(gaps) + np.arange(len(receivers))
    sink = len(gaps) + len(receivers)
    boxes = int(case.incoming.sum())
    roomy = np.flatnonzero(case.gaps)
    graph = SimpleMinCostFlow()
    for tails, heads, capacity, cost in [
        (sources, receivers, boxes, 0),
        (sources, receivers + 1, boxes, 0),
        (gaps[:-1], gaps[1:], boxes, 1),
        (gaps[1:], gaps[:-1], boxes, 1),
        (roomy, sink, case.gaps[roomy], 0),
    ]:
        graph.add_arcs_with_capacity_and_unit_cost(
            *(np.full(len(tails), column) for column in (tails, heads, capacity, cost))
        )
    graph.set_nodes_supplies(np.append(sources, sink), np.append(case.incoming[receivers], -boxes))
    return graph


def min_cost_flow(case: Case) -> Answer:
    graph = line_graph(case)
    if graph.solve() != graph.OPTIMAL:
        raise RuntimeError("OR-Tools found no flow")
    return Answer(median_time(lambda: line_graph(case).solve), graph.optimal_cost())
