"""The last release, built from the repository's history and kept between runs."""

import fcntl
import os
import subprocess
from pathlib import Path

from harness.process import ROOT

COMMIT = "4d80a85"
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "reslot"


def released_program():
    """None where the source came without its history."""
    if given := os.environ.get("RESLOT_RELEASED"):
        return Path(given)
    folder = CACHE / f"release-{COMMIT}"
    program = folder / "build/reslot"
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if program.exists():
            return program
        try:
            source = subprocess.check_output(["git", "-C", ROOT, "archive", COMMIT])
        except (subprocess.CalledProcessError, FileNotFoundError):
            return None
        subprocess.run(["tar", "-xC", folder], input=source, check=True)
        configure = ["cmake", "-B", "build", "-DCMAKE_BUILD_TYPE=None", "-DBUILD_TESTING=OFF"]
        for command in (configure, ["cmake", "--build", "build", "--target", "reslot", "-j2"]):
            subprocess.run(command, cwd=folder, check=True)
    return program
