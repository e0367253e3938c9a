"""`reslot demo`, run as a lone binary: what it shows, and that nothing of it is left."""

import re
import shutil
import signal
import subprocess
import uuid
from pathlib import Path

import pytest
from confluent_kafka.admin import AdminClient

from harness.kafka_server import client_settings
from harness.process import ROOT, Process, free_port
from harness.program import PROGRAM, plain_environment
from harness.waiting import wait_until_equal

SAMPLES = ROOT / "deploy/samples"


class Demo(Process):
    """Its home, its working folder and its temporary folder are one empty folder."""

    def __init__(self, folder, arguments, **environment):
        self.home = folder / "home"
        self.home.mkdir()
        places = {"HOME": str(self.home), "TMPDIR": str(self.home)}
        command = [shutil.which("env"), "-C", self.home, shutil.copy(PROGRAM, folder), "demo"]
        environment = plain_environment() | places | environment
        super().__init__([*command, *arguments], folder / "demo.log", environment)

    def children(self):
        """By name; it looks at this demo's own children alone."""
        pids = Path(f"/proc/{self.pid}/task/{self.pid}/children").read_text().split()
        return {command_of(pid): int(pid) for pid in pids}

    def signal(self, number):
        self._child.send_signal(number)


def command_of(pid):
    """Empty once the process has ended."""
    try:
        return Path(f"/proc/{pid}/cmdline").read_text().replace("\0", " ")
    except OSError:
        return ""


def assert_nothing_is_left(demo, children):
    assert len(children) >= 5
    wait_until_equal(lambda: [pid for pid in children.values() if command_of(pid)], [], "their end")
    assert not list(demo.home.iterdir())


def test_a_day_on_the_sample_shelf(tmp_path):
    nowhere = f"127.0.0.1:{free_port()}"
    settings = {"RESLOT_BROKERS": nowhere, "RESLOT_REDIS_PASSWORD_FILE": str(tmp_path / "none")}
    with Demo(tmp_path, [], **settings) as demo:
        demo.wait_for_log("A receipt arrives")
        children = demo.children()
        assert demo.wait() == 0
    output = demo.log()
    assert "7000 cells: 6300 boxes of 60 brands" in output
    assert re.search(r"RELOCATE.*PUTAWAY.*\nBefore\n.*\nAfter\n.*\^", output, re.DOTALL)
    assert "Redis equals the floor in all 7000 cells" in output
    assert max(map(len, output.splitlines())) <= 80
    assert_nothing_is_left(demo, children)


def test_own_files_on_real_kafka(tmp_path, brokers):
    prefix = uuid.uuid4().hex
    files = ["--shelf", SAMPLES / "shelf.csv", "--receipt", SAMPLES / "receipt.csv"]
    with Demo(tmp_path, [*files, "--brokers", brokers, "--prefix", prefix]) as demo:
        assert demo.wait() == 0
    assert "5 boxes stored with 3 relocations" in demo.log()
    admin = AdminClient(client_settings(brokers))
    wait_until_equal(lambda: [t for t in admin.list_topics().topics if prefix in t], [], "deletion")


def test_keep_takes_the_receipt_that_it_suggests(tmp_path):
    files = ["--shelf", SAMPLES / "shelf-in-use.csv", "--receipt", SAMPLES / "receipt-with-ids.csv"]
    with Demo(tmp_path, [*files, "--keep"]) as demo:
        suggestion = demo.wait_for_log(r"  (printf .*\n.*kcat -P.*)\n")[1]
        subprocess.run(["sh", "-c", suggestion], check=True, timeout=60)
        demo.wait_for_log("Your receipt MINE-1 is STORED")
        children = demo.children()
        demo.signal(signal.SIGINT)
        assert demo.wait() == 0
    assert_nothing_is_left(demo, children)


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 1), (signal.SIGKILL, -9)])
def test_an_interruption_leaves_nothing(tmp_path, number, code):
    with Demo(tmp_path, []) as demo:
        demo.wait_for_log("A receipt arrives")
        children = demo.children()
        demo.signal(number)
        assert demo.wait() == code
    assert_nothing_is_left(demo, children)


def test_a_receipt_that_does_not_fit_is_explained(tmp_path):
    receipt = tmp_path / "receipt.csv"
    receipt.write_text("brand,boxes\nAlderick,701\n")
    with Demo(tmp_path, ["--receipt", receipt]) as demo:
        assert demo.wait() == 1
    assert re.search("not stored: .*701.*700", demo.log())


def test_a_missing_redis_server_is_named(tmp_path):
    with Demo(tmp_path, [], PATH=str(tmp_path)) as demo:
        assert demo.wait() == 1
    assert "cannot run redis-server" in demo.log()
