"""The source depends one way: folders by the table below, and files without a circle."""

import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

# What each folder may include, besides itself and common/base. A folder names only folders above
# it. What those may include, it may too.
MAY_INCLUDE = {
    "proto": "",
    "common/base": "",
    "common/solver": "",
    "common/text": "",
    "common/shelf": "common/solver common/text",
    "common/report": "common/shelf",
    "common/files": "common/shelf",
    "common/page": "common/shelf",
    "common/http": "common/text",
    "common/observe": "common/http",
    "common/wire": "common/shelf proto",
    "common/erp": "common/wire common/files common/observe",
    "common/zone": "common/wire common/report",
    "common/kafka": "common/wire common/observe",
    "common/redis": "common/observe",
    "common/store": "common/zone common/kafka common/redis",
    "common/runtime": "common/store",
    # No service includes another.
    "services/ingest": "common/runtime common/erp",
    "services/planner": "common/runtime",
    "services/executor": "common/runtime",
    "services/gateway": "common/runtime common/erp common/page",
    "services/web": "common/store common/page",
    # The tools. The first three work without a server.
    "services/cli/offline": "common/files common/report common/page",
    "services/cli/savings": "services/cli/offline",
    "services/cli/preview": "common/erp common/report",
    "services/cli/dead_letters": "common/kafka",
    "services/cli/operator": "common/store",
    "services/cli/scanner": "common/runtime common/files",
    "services/cli/demo": "common/runtime common/files",
    # The program: its parser, the flags that commands share, and the commands.
    "services/cli": "common/text",
    "services/cli/shared": "services/cli services/cli/offline services/cli/dead_letters "
    "common/runtime",
    "services/cli/manual": "services/cli/shared",
    "services/cli/commands": "services/cli/manual services/cli/savings services/cli/preview "
    "services/cli/operator services/cli/scanner services/cli/demo services/ingest "
    "services/planner services/executor services/gateway services/web",
}

SOURCES = {
    str(path.relative_to(ROOT)): re.findall(r'^#\s*include\s*["<](.+)[">]', path.read_text(), re.M)
    for top in ("common", "services")
    for path in sorted((ROOT / top).rglob("*.[ch]"))
}


def folder_of(name):
    """The row of the table that a file belongs to; None for a header of the system."""
    if name.endswith(".pb-c.h"):
        return "proto"
    parts = name.split("/")[:-1]
    if not parts or parts[0] not in ("common", "services"):
        return None
    return "/".join(parts[: 3 if parts[:2] == ["services", "cli"] else 2])


def reach_of(folder):
    named = MAY_INCLUDE[folder].split()
    return {folder, "common/base"}.union(*map(reach_of, named))


def test_the_table_has_every_folder_and_runs_one_way():
    assert set(MAY_INCLUDE) == {"proto", *map(folder_of, SOURCES)}
    rows = list(MAY_INCLUDE)
    for at, folder in enumerate(rows):
        assert set(MAY_INCLUDE[folder].split()) <= set(rows[:at]), folder


def test_a_header_of_the_project_is_named_from_the_root():
    """Any other spelling would slip past the table."""
    assert [
        f"{name} includes {header}"
        for name in SOURCES
        for header in re.findall(r'^#\s*include\s*"(.+)"', (ROOT / name).read_text(), re.M)
        if header not in SOURCES and folder_of(header) != "proto"
    ] == []


def test_every_include_is_allowed():
    assert [
        f"{name} includes {header}"
        for name, headers in SOURCES.items()
        for header in headers
        if folder_of(header) not in {None, *reach_of(folder_of(name))}
    ] == []


def test_no_headers_include_each_other_in_a_circle():
    graphlib.TopologicalSorter(SOURCES).prepare()  # its CycleError lists the circle


def test_no_files_call_each_other_in_a_circle():
    """Files that do are one job, and belong in one file."""
    code = {
        name: re.sub(r"/\*.*?\*/", "", (ROOT / name).read_text(), flags=re.S)
        for name in SOURCES
        if name.endswith(".c")
    }
    definition = re.compile(r"^(?!static|typedef)\w[^=;(){}]*?(\w+)\([^;{}]*\)\n\{", re.M)
    homes = {function: name for name in code for function in definition.findall(code[name])}
    assert homes["sheet_read"] == "common/files/sheet.c"
    calls = {}
    for name, text in code.items():
        private = re.findall(r"^static [^=;(){}]*?(\w+)\(", text, re.M)
        called = set(re.findall(r"(?<![.>\w])(\w+)\(", text)) - set(private)
        calls[name] = {homes[function] for function in called & set(homes)} - {name}
    graphlib.TopologicalSorter(calls).prepare()


@pytest.mark.parametrize("folder", ["common/page", "services/cli/offline", "services/cli/savings"])
def test_drawing_a_page_needs_neither_kafka_nor_redis(folder):
    reach = reach_of(folder)
    assert reach.isdisjoint({"common/kafka", "common/redis"})
    headers = [header for name in SOURCES if folder_of(name) in reach for header in SOURCES[name]]
    assert [header for header in headers if re.search("rdkafka|hiredis", header)] == []
