"""reslot against other solvers, and against itself on larger shelves."""

from concurrent.futures import Executor
from dataclasses import dataclass
from statistics import median

import general
import peers
from figures import duration, figure, spread, table
from ours import Reslot
from shelves import Case, generate, scaled

CASES_BY_CELLS = {2000: 15, 4000: 15, 7000: 15, 10_000: 9, 100_000: 5, 1_000_000: 5}
SCALING_CELLS = (10_000, 100_000, 1_000_000)
MOST_CELLS_FOR_SCIPY = 100_000  # beyond, the matrix takes gigabytes
EXACT_CASES = 20
EXACT_RUNS = 5
CAP_SECONDS = 60

# For one case: seconds by the name of the measure, and "heap" in bytes.
Sample = dict[str, float]


def require_agreement(answers: dict[str, float], case: Case) -> None:
    if len(set(answers.values())) != 1:
        raise SystemExit(f"The answers differ on {case.cell_count} cells: {answers}")


def sample_assignment(reslot: Reslot, case: Case) -> Sample:
    cells = case.cell_count
    answers = {
        "core": reslot.warm("core", case),
        "warm": reslot.warm("assignment", case),
        "cold": reslot.cold("assignment", case),
        "or-tools": peers.min_cost_flow(case),
    }
    if cells <= MOST_CELLS_FOR_SCIPY:
        answers["scipy"] = peers.scipy(case)
    if cells == 7000:
        answers["lapx"] = peers.lapx(case)
        answers["dense"] = min(answers["scipy"], answers["lapx"], key=lambda peer: peer.seconds)
    require_agreement({name: answer.objective for name, answer in answers.items()}, case)
    sample = {name: answer.seconds for name, answer in answers.items()}
    sample["heap"] = answers["warm"].heap_bytes
    sample["receipt"] = reslot.warm("receipt", case).mean_seconds
    if cells == 1_000_000:
        sample["one-more"] = reslot.warm("one-more", case).mean_seconds
    return sample


def sample_exact(reslot: Reslot, case: Case, processes: list[Executor]) -> Sample:
    """The second peer gets as long as the first one took: enough to tell the faster."""
    ours = reslot.cold("exact", case)
    if ours.relocations != ours.lower_bound:
        raise SystemExit("reslot did not prove a plan for 7,000 cells")
    ceiling = reslot.cold("assignment", case, runs=1).relocations
    seconds = CAP_SECONDS
    for solve, process in zip((general.cp_sat, general.highs), processes, strict=True):
        result = process.submit(solve, case, ceiling, seconds).result()
        if result.proved or result.relocations < ours.relocations:
            require_agreement({"ours": ours.relocations, solve.__name__: result.relocations}, case)
            seconds = min(seconds, result.seconds)
    return {"exact": ours.seconds, "general": seconds}


def proof_table(reslot: Reslot) -> str:
    """A run takes every case once, and its figures are the medians over the cases."""
    cases = [generate(scaled(7000), seed) for seed in range(EXACT_CASES)]
    with general.own_process() as first, general.own_process() as second:
        runs = [
            [sample_exact(reslot, case, [first, second]) for case in cases]
            for _ in range(EXACT_RUNS)
        ]
    times = [
        spread([median(sample[name] for sample in run) for run in runs], duration)
        for name in ("exact", "general")
    ]
    ratios = [[sample["general"] / sample["exact"] for sample in run] for run in runs]
    by_case = [median(case) for case in zip(*ratios, strict=True)]
    row = [*times, spread([median(run) for run in ratios], times_as_fast)]
    row += [times_as_fast(min(by_case)), times_as_fast(max(by_case))]
    header = ["reslot, cold", "The faster of CP-SAT and HiGHS", "Speed-up"]
    return table([*header, "Worst shelf", "Best shelf"], [row])


def times_as_fast(ratio: float) -> str:
    return f"{figure(ratio)}x"


@dataclass(frozen=True)
class Results:
    by_cells: dict[int, list[Sample]]

    def median(self, cells: int, name: str) -> float:
        return median(sample[name] for sample in self.by_cells[cells])


def measure(reslot: Reslot) -> Results:
    """The sizes take turns, so that a busy moment does not fall on one of them alone."""
    by_cells: dict[int, list[Sample]] = {cells: [] for cells in CASES_BY_CELLS}
    for seed in range(max(CASES_BY_CELLS.values())):
        for cells, count in CASES_BY_CELLS.items():
            if seed < count:
                by_cells[cells].append(sample_assignment(reslot, generate(scaled(cells), seed)))
    return Results(by_cells)


LABELS = {
    "core": "Assignment core",
    "cold": "Whole assignment plan, cold",
    "one-more": "One more box into the flow",
    "dense": "The faster of SciPy and lapx",
    "scipy": "SciPy",
    "or-tools": "OR-Tools min-cost flow",
}

# Our measure, the cells, and what it is compared with.
COMPARISONS = [
    ("core", 7000, "dense"),
    ("core", 100_000, "or-tools"),
    ("core", 1_000_000, "or-tools"),
    ("cold", 2000, "scipy"),
    ("cold", 4000, "scipy"),
    ("cold", 7000, "scipy"),
    ("cold", 100_000, "scipy"),
    ("one-more", 1_000_000, "core"),
]


def comparison_table(results: Results) -> str:
    rows = []
    for ours, cells, peer in COMPARISONS:
        ratios = [sample[peer] / sample[ours] for sample in results.by_cells[cells]]
        times = [duration(results.median(cells, name)) for name in (ours, peer)]
        rows.append(
            [LABELS[ours], LABELS[peer], f"{cells:,}", *times, spread(ratios, times_as_fast)]
        )
    return table(["reslot", "Against", "Cells", "Ours", "Theirs", "Speed-up"], rows, 2)


def scaling_table(results: Results) -> str:
    def entry(cells: int, name: str) -> str:
        value = results.median(cells, name)
        text = f"{value / 1000:,.0f} kB" if name == "heap" else duration(value)
        if cells // 10 not in SCALING_CELLS:
            return text
        return f"{text} ({value / results.median(cells // 10, name):.1f}x)"

    rows = [
        [f"{cells:,}", f"{scaled(cells).brands:,}"]
        + [entry(cells, name) for name in ("warm", "cold", "heap", "receipt")]
        for cells in (7000, *SCALING_CELLS)
    ]
    header = ["Cells", "Brands", "Whole plan, warm", "Whole plan, cold", "Heap"]
    return table([*header, "A receipt into a kept solver"], rows)
