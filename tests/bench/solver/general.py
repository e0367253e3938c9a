"""General solvers on the integer program (1)-(4).

HiGHS and OR-Tools, which has a HiGHS of its own, cannot share a process. So each gets its own, and
is imported there.
"""

import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np

from shelves import Case


@dataclass(frozen=True)
class Result:
    seconds: float
    relocations: float  # of the best plan found; infinite without one
    proved: bool


def own_process() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def placements(case: Case, ceiling: int) -> np.ndarray:
    """Rows of brand, start, end and relocations, for the starts that cost at most the ceiling."""
    rows = []
    for brand, (old, size) in enumerate(zip(case.starts, case.sizes, strict=True)):
        length = size + case.incoming[brand]
        start = np.arange(case.cell_count - length + 1)
        kept = np.maximum(np.minimum(start + length, old + size) - np.maximum(start, old), 0)
        rows.append(np.stack([np.full_like(start, brand), start, start + length, size - kept], 1))
    everything = np.concatenate(rows)
    return everything[everything[:, 3] <= ceiling]


def highs(case: Case, ceiling: int, cap_seconds: float) -> Result:
    """A path along the shelf that steps over each brand once: (1)-(4), made sparse."""
    import highspy
    from scipy.sparse import csc_array

    brand, start, end, cost = placements(case, ceiling).T
    cells, count = case.cell_count, len(brand)
    skips, chosen = np.arange(cells), np.arange(count)
    matrix = csc_array(
        (
            np.repeat([1.0, -1.0, 1.0, 1.0, -1.0], [count, count, count, cells, cells]),
            (
                np.concatenate([start, end, cells + 1 + brand, skips, skips + 1]),
                np.concatenate([chosen, chosen, chosen, count + skips, count + skips]),
            ),
        )
    )
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = np.concatenate([cost, np.zeros(cells)])
    model.col_lower_, model.col_upper_ = np.zeros(count + cells), np.ones(count + cells)
    balance = np.concatenate([[1], np.zeros(cells - 1), [-1], np.ones(len(case.sizes))])
    model.row_lower_ = model.row_upper_ = balance
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    model.integrality_ = [highspy.HighsVarType.kInteger] * (count + cells)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("time_limit", float(cap_seconds))
    solver.passModel(model)
    began = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - began
    proved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Result(seconds, float(np.round(solver.getObjectiveValue())), proved)


def cp_sat(case: Case, ceiling: int, cap_seconds: float) -> Result:
    """An interval for each brand. It moves whole, or pays for how far it slides off its boxes."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    intervals, costs = [], []
    for old, size, incoming in zip(case.starts, case.sizes, case.incoming, strict=True):
        start = model.new_int_var(0, case.cell_count - size - incoming, "")
        intervals.append(model.new_fixed_size_interval_var(start, size + incoming, ""))
        cost = model.new_int_var(0, min(size, ceiling), "")
        moves_whole = model.new_bool_var("")
        model.add(cost == size).only_enforce_if(moves_whole)
        model.add(cost >= start - old).only_enforce_if(~moves_whole)
        model.add(cost >= old - incoming - start).only_enforce_if(~moves_whole)
        costs.append(cost)
    model.add_no_overlap(intervals)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = cap_seconds
    solver.parameters.num_workers = os.cpu_count()
    began = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - began
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Result(seconds, solver.objective_value if found else np.inf, status == cp_model.OPTIMAL)
