"""reslot against other solvers, and against itself on larger shelves."""

from dataclasses import dataclass
from statistics import median

import general
import peers
from figures import duration, figure, table
from ours import Reslot
from shelves import Case, generate, scaled

CASES_BY_CELLS = {2000: 15, 4000: 15, 7000: 15, 10_000: 9, 100_000: 5, 1_000_000: 3}
SCALING_CELLS = (10_000, 100_000, 1_000_000)
MOST_CELLS_FOR_SCIPY = 100_000  # beyond, the matrix takes gigabytes
EXACT_CASES = 9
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


def sample_exact(reslot: Reslot, case: Case) -> Sample:
    """The second peer gets as long as the first one took: enough to tell the faster."""
    ours = reslot.cold("exact", case)
    if ours.relocations != ours.lower_bound:
        raise SystemExit("reslot did not prove a plan for 7,000 cells")
    ceiling = reslot.cold("assignment", case, runs=1).relocations
    seconds = CAP_SECONDS
    for solve in (general.cp_sat, general.highs):
        result = general.apart(solve, case, ceiling, seconds)
        if result.proved or result.relocations < ours.relocations:
            require_agreement({"ours": ours.relocations, solve.__name__: result.relocations}, case)
            seconds = min(seconds, result.seconds)
    return {"exact": ours.seconds, "general": seconds}


@dataclass(frozen=True)
class Results:
    by_cells: dict[int, list[Sample]]
    exact: list[Sample]

    def median(self, cells: int, name: str) -> float:
        return median(sample[name] for sample in self.by_cells[cells])


def measure(reslot: Reslot) -> Results:
    """The sizes take turns, so that a busy moment does not fall on one of them alone."""
    by_cells: dict[int, list[Sample]] = {cells: [] for cells in CASES_BY_CELLS}
    for seed in range(max(CASES_BY_CELLS.values())):
        for cells, count in CASES_BY_CELLS.items():
            if seed < count:
                by_cells[cells].append(sample_assignment(reslot, generate(scaled(cells), seed)))
    exact = [sample_exact(reslot, generate(scaled(7000), seed)) for seed in range(EXACT_CASES)]
    return Results(by_cells, exact)


LABELS = {
    "core": "Assignment core",
    "cold": "Whole assignment plan, cold",
    "one-more": "One more box into the flow",
    "exact": "Exact plan with proof, cold",
    "dense": "The faster of SciPy and lapx",
    "scipy": "SciPy",
    "or-tools": "OR-Tools min-cost flow",
    "general": "The faster of CP-SAT and HiGHS",
}

# Our measure, the cells, what it is compared with, and the least speed-up we aim for.
COMPARISONS = [
    ("core", 7000, "dense", 30),
    ("core", 100_000, "or-tools", 3),
    ("core", 1_000_000, "or-tools", 3),
    ("cold", 2000, "scipy", 1),
    ("cold", 4000, "scipy", 1),
    ("cold", 7000, "scipy", 1),
    ("cold", 100_000, "scipy", 50),
    ("one-more", 1_000_000, "core", 100),
    ("exact", 7000, "general", 1000),
]


def comparison_table(results: Results) -> str:
    rows = []
    for ours, cells, peer, target in COMPARISONS:
        samples = results.exact if ours == "exact" else results.by_cells[cells]
        ratio = median(sample[peer] / sample[ours] for sample in samples)
        times = [duration(median(sample[name] for sample in samples)) for name in (ours, peer)]
        verdict = f"{target:,}x" + ("" if ratio >= target else ", missed")
        rows.append(
            [LABELS[ours], LABELS[peer], f"{cells:,}", *times, f"{figure(ratio)}x", verdict]
        )
    return table(["reslot", "Against", "Cells", "Ours", "Theirs", "Speed-up", "Target"], rows, 2)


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
