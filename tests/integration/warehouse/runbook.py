"""A page of docs/operating, as something to run."""

import re
import subprocess

from harness.process import ROOT
from harness.program import PROGRAM
from harness.waiting import PATIENCE_SECONDS


def section(heading, page="runbook"):
    text = (ROOT / f"docs/operating/{page}.md").read_text()
    return text.split(f"\n## {heading}\n")[1].split("\n## ")[0]


def follow(reslot, heading, page="runbook"):
    """Runs a section's indented commands, and returns what they print."""
    commands = re.findall(r"^ {4,}(\S.*)$", section(heading, page), re.MULTILINE)
    assert commands
    result = subprocess.run(
        ["bash", "-ec", "\n".join(commands)],
        cwd=reslot.folder,
        env=reslot.environment | {"PATH": f"{PROGRAM.parent}:{reslot.environment['PATH']}"},
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
        check=False,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout
