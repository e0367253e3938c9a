"""The installed libreslot, with the example, the commands and the output of its page."""

import re

import pytest

from conftest import ROOT, output_of

BLOCKS = dict(
    re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/integrating/library.md").read_text(), re.S)
)
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]


@pytest.fixture
def project(tmp_path):
    (tmp_path / "example.c").write_text(BLOCKS["c"])
    return tmp_path


def check_example(program, prefix, is_shared):
    assert output_of(program, LD_LIBRARY_PATH=prefix / "lib") == BLOCKS["text"]
    needed = re.findall(r"NEEDED\s+(\S+)", output_of("objdump", "-p", program))
    assert ("libreslot.so.0" in needed) == is_shared


@pytest.mark.parametrize("command", BLOCKS["sh"].splitlines())
def test_with_pkg_config(prefix, project, command):
    output_of("sh", "-c", command, cwd=project, PKG_CONFIG_PATH=prefix / "lib/pkgconfig")
    check_example(project / "example", prefix, is_shared="static" not in command)


@pytest.mark.parametrize("target", ["reslot::reslot", "reslot::static"])
def test_with_cmake(results, project, target):
    prefix = results / "installed"
    (project / "CMakeLists.txt").write_text(BLOCKS["cmake"].replace("reslot::reslot", target))
    options = [f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_C_FLAGS=-std=c99 {' '.join(STRICT)}"]
    output_of("cmake", "-S", project, "-B", project / "build", *options)
    output_of("cmake", "--build", project / "build")
    check_example(project / "build/example", prefix, is_shared=target == "reslot::reslot")


def test_from_cpp(prefix, project):
    paths = [f"-I{prefix}/include", f"-L{prefix}/lib"]
    output_of("c++", *STRICT, *paths, "-x", "c++", "example.c", "-lreslot", cwd=project)
    check_example(project / "a.out", prefix, is_shared=True)


@pytest.mark.parametrize(("name", "table"), [("libreslot.so", "-D"), ("libreslot.a", "-g")])
def test_it_exports_exactly_what_the_header_declares(prefix, name, table):
    (header,) = (prefix / "include").iterdir()
    listing = output_of("nm", table, "--defined-only", prefix / "lib" / name)
    exported = re.findall(r"^\w+ \w (\S+)", listing, re.M)
    declared = re.findall(r"^(?!typedef)\w.*?(reslot_\w+)\(", header.read_text(), re.M)
    assert set(exported) == set(declared)


def test_it_needs_only_the_c_library(prefix):
    headers = output_of("objdump", "-p", prefix / "lib/libreslot.so")
    assert re.findall(r"NEEDED\s+(\S+)", headers) == ["libc.so.6"]
