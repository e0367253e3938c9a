"""The built program, which the variable RESLOT names, run in a folder of its own."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


class Program:
    def __init__(self, folder):
        self.path = Path(os.environ.get("RESLOT", ROOT / "build/reslot")).resolve()
        self.folder = folder

    def write(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def shelf(self, sketch):
        """A shelf file from "AA.B#": boxes, a free cell, a blocked cell. Box ids are brand+cell."""
        rows = ["cell,brand,box_id,blocked"]
        for cell, sign in enumerate(sketch, 1):
            rows.append(f"{cell}," + {".": ",,", "#": ",,yes"}.get(sign, f"{sign},{sign}{cell},"))
        return self.write("shelf.csv", "\n".join(rows))

    def receipt(self, **boxes):
        rows = "".join(f"{brand},{count}\n" for brand, count in boxes.items())
        return self.write("receipt.csv", "brand,boxes\n" + rows)

    def run(self, *words, code=0, stdin="", warns=False):
        """Standard output; or standard error, after a failure or where it `warns`."""
        done = subprocess.run(
            [self.path, *map(str, words)],
            cwd=self.folder,
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            timeout=50,
            check=False,
        )
        assert done.returncode == code, done.stderr
        assert warns or (done.stdout if code else done.stderr) == ""
        return done.stderr if code or warns else done.stdout

    def plan(self, shelf, receipt, *flags, **options):
        return self.run("plan", "--shelf", shelf, "--receipt", receipt, *flags, **options)

    def read_back(self, *flags, **options):
        """The rows of a shelf whose brands are together, as reslot has understood them."""
        self.run("shelf", "tidy", *flags, "--shelf-after", "back.csv", **options)
        return self.rows("back.csv")

    def rows(self, name):
        return (self.folder / name).read_text(encoding="utf-8-sig").splitlines()

    def plan_json(self, shelf, receipt, *flags, **options):
        return json.loads(self.plan(shelf, receipt, "--format", "json", *flags, **options))


@pytest.fixture
def reslot(tmp_path):
    shutil.copytree(ROOT / "deploy/samples", tmp_path / "samples")
    return Program(tmp_path)
