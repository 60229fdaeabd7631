import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import kasteleyn

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda script: script.stem)
def test_python_example_runs_and_draws(script, run, tmp_path):
    assert run(sys.executable, script, cwd=tmp_path)
    assert len(list(tmp_path.glob("*.png"))) == 1


def assert_prints_ground_states(output):
    printed = [float(line.split(": ")[1].removesuffix(", optimal")) for line in output.splitlines()]
    assert printed == [kasteleyn.solve(kasteleyn.Model.from_seed(64, index=k)).energy for k in range(3)]


def test_cpp_example_finds_the_installed_package(build_project, prefix, run, tmp_path):
    build = build_project(ROOT / "examples/cpp", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert_prints_ground_states(run(build / "ground_state"))
    assert kasteleyn.__version__ in run(prefix / "bin/kasteleyn", "--version")


def test_cpp_example_builds_with_a_checkout(build_project, run):
    # With the flags and the relative paths of the release build, ccache has the library's objects already.
    build = ROOT / "build/subdirectory"
    shutil.rmtree(build, ignore_errors=True)
    (build / "src").mkdir(parents=True)
    (build / "kasteleyn").mkdir()
    (build / "kasteleyn/src").symlink_to(build / "src")
    options = [
        "-DCMAKE_UNITY_BUILD=ON",
        "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0",
        f"-DKASTELEYN_SOURCE={ROOT}",
        f"-DKASTELEYN_WERROR={os.environ.get('KASTELEYN_WERROR', '')}",
        f"-DCMAKE_CXX_COMPILER_LAUNCHER={shutil.which('ccache') or ''}",
    ]
    assert_prints_ground_states(run(build_project(ROOT / "examples/cpp", build, *options) / "ground_state"))


def test_a_missing_library_is_named_by_its_package(tmp_path):
    command = ["cmake", "-S", ROOT, "-B", tmp_path, "-DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON"]
    assert "apt install libfmt-dev" in subprocess.run(command, capture_output=True, text=True).stderr
