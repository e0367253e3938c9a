"""The classes that protoc generates from proto/, and their two wire forms."""

import importlib
import subprocess
import sys
import tempfile

from google.protobuf import json_format

from harness.process import ROOT

with tempfile.TemporaryDirectory() as _folder:
    _schemas = sorted((ROOT / "proto").glob("*.proto"))
    subprocess.run(["protoc", f"-I{ROOT}/proto", f"--python_out={_folder}", *_schemas], check=True)
    sys.path.insert(0, _folder)
    reslot_pb2 = importlib.import_module("reslot_pb2")
    internal_pb2 = importlib.import_module("internal_pb2")
    sys.path.remove(_folder)

Receipt = reslot_pb2.Receipt
Pick = reslot_pb2.Pick
Move = reslot_pb2.Move
Confirmation = reslot_pb2.Confirmation
Outcome = reslot_pb2.Outcome
Plan = reslot_pb2.Plan


def encode(message, wire="protobuf"):
    if wire == "json":
        return json_format.MessageToJson(message, preserving_proto_field_name=True).encode()
    return message.SerializeToString()


def decode(kind, value):
    """Reads either form."""
    return json_format.Parse(value, kind()) if value[:1] == b"{" else kind.FromString(value)
