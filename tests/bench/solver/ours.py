"""Runs reslot on a case: in a loop in one process, or cold from files."""

import json
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shelves import FREE, Case


@dataclass(frozen=True)
class Timing:
    seconds: float
    objective: int
    relocations: int
    lower_bound: int
    mean_seconds: float = 0
    heap_bytes: int = 0


@dataclass(frozen=True)
class Reslot:
    build: Path

    def warm(self, measure: str, case: Case) -> Timing:
        """One of measure.c's measures."""
        numbers = np.concatenate([[case.cell_count, len(case.sizes)], case.cells(), case.incoming])
        output = subprocess.check_output(
            [self.build / "tests/bench/solver/bench_solver", measure],
            input=numbers.astype(np.int32).tobytes(),
        )
        return Timing(**json.loads(output))

    def cold(self, method: str, case: Case, runs: int = 5) -> Timing:
        """The median solve_us of `reslot plan`, each time in a new process."""
        with tempfile.TemporaryDirectory() as folder:
            shelf, receipt = Path(folder, "shelf.csv"), Path(folder, "receipt.csv")
            names = ("" if brand == FREE else f"B{brand}" for brand in case.cells().tolist())
            shelf.write_text("cell,brand\n" + "".join(f"{i},{b}\n" for i, b in enumerate(names)))
            receipt.write_text(
                "brand,boxes\n" + "".join(f"B{b},{n}\n" for b, n in enumerate(case.incoming) if n)
            )
            command = [self.build / "reslot", "plan", "--shelf", shelf, "--receipt", receipt]
            command += ["--format", "json", "--method", method]
            plans = [json.loads(subprocess.check_output(command)) for _ in range(runs)]
        return Timing(
            statistics.median(plan["solve_us"] for plan in plans) / 1e6,
            plans[0]["assignment_objective"],
            plans[0]["relocations"],
            plans[0]["lower_bound"],
        )
