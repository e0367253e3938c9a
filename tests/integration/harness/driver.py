"""A program of drivers/, spoken to line by line."""

import subprocess

from harness.program import PROGRAM
from harness.waiting import PATIENCE_SECONDS


class Driver:
    def __init__(self, name, arguments, log_path):
        self.log_path = log_path
        with log_path.open("w") as log:
            self._child = subprocess.Popen(
                [PROGRAM.with_name(name), *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )

    def ask(self, line, answers=1):
        print(line, file=self._child.stdin, flush=True)
        lines = [self._child.stdout.readline().strip() for _ in range(answers)]
        assert all(lines), self.log_path.read_text()
        return lines

    def close(self):
        """Ends its input, and returns the exit code."""
        self._child.stdin.close()
        try:
            return self._child.wait(PATIENCE_SECONDS)
        finally:
            self._child.kill()
