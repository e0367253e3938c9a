"""The installed program and the package, with the source tree gone."""

import json
import re

import pytest

from conftest import ROOT, TEST_ONLY_LIBRARIES, libraries_without, output_of


def test_plan_works_on_the_installed_samples(prefix, tmp_path):
    samples = prefix / "share/reslot/samples"
    plan = [prefix / "bin/reslot", "plan", "--shelf", samples / "shelf.csv"]
    plan += ["--receipt", samples / "receipt.csv", "--format"]
    result = json.loads(output_of(*plan, "json", cwd=tmp_path))
    assert result["optimal"]
    assert len(result["moves"]) >= result["incoming"] > 0
    assert "</html>" in output_of(*plan, "html", cwd=tmp_path)


def test_the_demo_runs_from_the_path(prefix, tmp_path):
    story = output_of("reslot", "demo", cwd=tmp_path, PATH=f"{prefix}/bin:/usr/bin:/bin")
    assert "Everything has stopped" in story
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "pattern",
    [
        "share/man/man1/reslot.1*",
        "share/bash-completion/completions/reslot",
        "share/doc/reslot/using/commands.md",
        "share/reslot/proto/reslot.proto",
        "share/reslot/mappings/erpnext.json",
        "share/reslot/alerts.yml",
        "share/reslot/reslot.env",
        "lib/systemd/system/reslot.target",
        "lib/systemd/system/reslot-planner@.service",
        "lib/systemd/system/reslot-.service.d/common.conf",
    ],
)
def test_a_file_is_installed(prefix, pattern):
    (path,) = prefix.glob(pattern)
    assert path.stat().st_size > 0


def test_the_package_depends_on_redis_and_on_every_library_that_it_links(results):
    field = output_of("dpkg-deb", "--field", results / "reslot.deb", "Depends")
    depends = {entry.split()[0] for entry in field.split(",")}
    headers = output_of("objdump", "-p", results / "unpacked/usr/bin/reslot")
    needed = re.findall(r"NEEDED\s+(\S+)", headers)
    assert "librdkafka.so.1" in needed
    files = output_of("dpkg-query", "--listfiles", *depends).split()
    assert set(needed) <= {path.rpartition("/")[2] for path in files}
    assert "redis-server" in depends
    assert "RUNPATH" not in headers


def test_the_package_installs_only_under_usr_and_for_root(results):
    for line in output_of("dpkg-deb", "--contents", results / "reslot.deb").splitlines():
        mode, owner, _size, _day, _time, path, *_ = line.split()
        assert (owner, path[:6]) == ("root/root", "./usr/")
        assert mode in ("drwxr-xr-x", "-rwxr-xr-x", "-rw-r--r--", "lrwxrwxrwx"), line


def test_configuring_needs_none_of_the_tests_other_libraries(tmp_path):
    """The build above lacked cmocka, and so left all tests out. This one has it."""
    hidden = tuple(name for name in TEST_ONLY_LIBRARIES if name != "cmocka")
    libraries = libraries_without(hidden, tmp_path / "pkgconfig")
    output_of("cmake", "-S", ROOT, "-B", tmp_path / "build", PKG_CONFIG_LIBDIR=libraries)
