"""The client examples of deploy/clients, and the golden messages in their languages."""

import contextlib
import json
import shutil
import subprocess
import sys

import pytest
from google.protobuf import json_format, text_format

from harness.messages import Confirmation, Outcome, reslot_pb2
from harness.process import ROOT
from harness.waiting import PATIENCE_SECONDS

CLIENTS = ROOT / "deploy/clients"
GOLDEN = json.loads((ROOT / "tests/golden/messages.json").read_text())


@pytest.fixture(scope="module")
def java(tmp_path_factory):
    """The command that runs a class of the example, built from a copy."""
    folder = shutil.copytree(CLIENTS / "java", tmp_path_factory.mktemp("java") / "copy")
    subprocess.run(
        ["mvn", "-q", "-B", f"-Dreslot.proto={ROOT}/proto", "compile"], cwd=folder, check=True
    )
    return [
        "java",
        "-XX:TieredStopAtLevel=1",
        "-cp",
        f"{folder}/target/classes:{folder}/target/dependency/*",
    ]


def from_json(golden):
    return json_format.ParseDict(golden["json"], getattr(reslot_pb2, golden["type"])())


def test_python_reads_and_writes_the_golden_messages():
    assert {golden["type"] for golden in GOLDEN} == set(reslot_pb2.DESCRIPTOR.message_types_by_name)
    for golden in GOLDEN:
        message = from_json(golden)
        assert message.SerializeToString().hex() == golden["protobuf"]
        read = type(message).FromString(bytes.fromhex(golden["protobuf"]))
        assert json_format.MessageToDict(read, preserving_proto_field_name=True) == golden["json"]


def test_java_writes_the_golden_bytes(java):
    lines = [
        f"{g['type']} {text_format.MessageToString(from_json(g), as_one_line=True)}" for g in GOLDEN
    ]
    printed = subprocess.check_output(
        [*java, ROOT / "tests/golden/Golden.java"], input="\n".join(lines).encode()
    )
    assert printed.decode().split() == [golden["protobuf"] for golden in GOLDEN]


@contextlib.contextmanager
def python_scanner(reslot):
    """`timeout` ends it if it hangs, and with it the test's wait for its output."""
    subprocess.run(
        ["protoc", f"-I{ROOT}/proto", f"--python_out={reslot.folder}", "reslot.proto"], check=True
    )
    script = shutil.copy(CLIENTS / "python/scanner.py", reslot.folder)
    command = [
        "timeout",
        str(PATIENCE_SECONDS),
        sys.executable,
        script,
        reslot.brokers,
        "A",
        "gun",
        reslot.prefix,
    ]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1
    ) as scanner:
        try:
            yield scanner
        finally:
            scanner.terminate()


def scan_next_cell(scanner):
    prompt = next(line for line in scanner.stdout if line.startswith("Scan cell "))
    scanner.stdin.write(prompt.removeprefix("Scan cell "))


def test_a_receipt_from_java_is_stored_by_the_python_scanner(reslot, java):
    shelf = reslot.write("shelf.csv", "cell,brand\n1,B\n2,B\n3,U\n4,U\n5,\n6,\n")
    reslot.run("shelf", "load", "--zone", "A", shelf)
    reslot.pipeline()
    publish = [*java, "reslot.example.Publisher", reslot.brokers, "A", "R1", "B", "1", "U", "1"]
    subprocess.run(publish, env=reslot.environment, check=True, timeout=PATIENCE_SECONDS)

    confirmations = reslot.reader("confirmations", Confirmation)
    for scans, done in ((1, 1), (2, 3)):  # with a restart in between
        with python_scanner(reslot) as scanner:
            for _ in range(scans):
                scan_next_cell(scanner)
            found = confirmations.wait_for(lambda c: c.result == Confirmation.DONE, count=done)
    assert len({confirmation.move_id for confirmation in found}) == 3
    reslot.reader("outcomes", Outcome).wait_for(lambda outcome: outcome.status == Outcome.STORED)
    rows = reslot.run("shelf", "export", "--zone", "A").stdout.split()[1:]
    assert [row.split(",")[1] for row in rows] == list("BBBUUU")


def test_the_python_scanner_needs_no_history(reslot):
    reslot.run("shelf", "load", "--zone", "A", "-", stdin="cell,brand\n1,B\n2,\n3,\n")
    reslot.pipeline()
    states = reslot.reader("open-moves", reslot_pb2.OpenMoves)
    reslot.run("send", "--zone", "A", "--id", "R1", "-", stdin="brand,boxes\nB,2\n")
    states.wait_for(lambda part: len(part.moves) == 2)
    reslot.run("scanner", "--zone", "A", "--auto", "--count", 1)
    (left,) = states.wait_for(lambda part: len(part.moves) == 1)[0].moves
    reslot.admin().expire("confirmations")
    with python_scanner(reslot) as scanner:
        scan_next_cell(scanner)
        sent = reslot.reader("confirmations", Confirmation).wait_for(count=2)
    assert {each.move_id for each in sent} == {left.move_id}
