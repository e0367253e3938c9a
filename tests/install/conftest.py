"""One build of a clone, which is installed, packaged and then deleted with its source."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TEST_ONLY_LIBRARIES = ("cmocka", "lua")


def output_of(*words, cwd=None, **variables):
    inherited = {
        key: value for key, value in os.environ.items() if not key.startswith(("RESLOT", "GIT_"))
    }
    done = subprocess.run(
        words, cwd=cwd, env=inherited | variables, capture_output=True, text=True, timeout=550
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def clone_working_tree(folder):
    """By way of a repository of its own, so that changes not yet committed are tested too."""
    origin = folder / "origin.git"
    git = ["git", "--git-dir", origin, "--work-tree", ROOT, "-c", "commit.gpgsign=false"]
    output_of("git", "init", "--bare", origin)
    output_of(*git, "add", "--all", cwd=ROOT)
    output_of(*git, "-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Test", cwd=ROOT)
    output_of("git", "clone", origin.as_uri(), folder / "source")
    return folder / "source"


def libraries_without(hidden, folder):
    """A folder for pkg-config with all of the system's libraries but the hidden ones."""
    folder.mkdir()
    for place in output_of("pkg-config", "--variable=pc_path", "pkg-config").strip().split(":"):
        for path in Path(place).glob("*.pc"):
            if not path.name.startswith(hidden) and not (folder / path.name).exists():
                (folder / path.name).symlink_to(path)
    return folder


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    results, work = tmp_path_factory.mktemp("results"), tmp_path_factory.mktemp("work")
    source, build = clone_working_tree(work), work / "build"
    libraries = libraries_without(TEST_ONLY_LIBRARIES, work / "pkgconfig")
    # Not optimised, which halves the time.
    configure = ["cmake", "-S", source, "-B", build, "-DCMAKE_C_FLAGS_RELEASE=-DNDEBUG"]
    output_of(*configure, PKG_CONFIG_LIBDIR=libraries)
    output_of("cmake", "--build", build, "--target", "reslot", "--parallel", str(os.cpu_count()))
    output_of("cmake", "--install", build, "--prefix", results / "installed")
    output_of("cpack", "--config", build / "CPackConfig.cmake")
    (package,) = build.glob("*.deb")
    shutil.move(package, results / "reslot.deb")
    shutil.rmtree(work)
    output_of("dpkg-deb", "--extract", results / "reslot.deb", results / "unpacked")
    return results


@pytest.fixture(params=["installed", "unpacked/usr"])
def prefix(request, results):
    return results / request.param
