"""Runs the sh, python and cpp blocks of each page, in order, in an empty folder.

A block is left out if the line above it reads `<!-- not run: REASON -->`. Each Python block sees the names of
those before it. A C++ block without main() becomes the body of one.
"""

import re
import textwrap
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(
    r"^(?P<skip> *<!-- not run: .+ -->\n+)? *```(?P<language>.*)\n(?P<code>(?:.*\n)*?) *```$", re.M
)
NOT_CODE = {"text", "json", "csv", "cmake", "bibtex", "toml"}

PROJECT = """
cmake_minimum_required(VERSION 3.25)
project(blocks LANGUAGES CXX)
find_package(kasteleyn REQUIRED)
add_executable(block block.cpp)
target_link_libraries(block PRIVATE kasteleyn::kasteleyn)
"""


def blocks_of(page):
    text = page.read_text()
    for block in BLOCK.finditer(text):
        line = text.count("\n", 0, block.start("code"))
        if not block["skip"] and block["language"] not in NOT_CODE:
            yield block["language"], line, textwrap.dedent(block["code"])


def as_program(code):
    if "int main(" in code:
        return code
    includes = "".join(re.findall(r"^#include .*\n", code, re.M))
    return f"#include <iostream>\n#include <kasteleyn/kasteleyn.hpp>\n{includes}int main() {{\n{code}}}\n"


@pytest.mark.parametrize("page", [page for page in PAGES if any(blocks_of(page))], ids=lambda page: page.name)
def test_blocks_run(page, build_project, prefix, run, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path_factory.mktemp("page"))
    project = tmp_path_factory.mktemp("project")
    (project / "CMakeLists.txt").write_text(PROJECT)
    names = {"__name__": "__main__"}
    for language, line, code in blocks_of(page):
        print(f"{page.name}:{line}")
        if language in ("sh", "bash"):
            run("bash", "-e", "-o", "pipefail", "-c", code)
        elif language == "python":
            exec(compile("\n" * line + code, page, "exec"), names)
        elif language == "cpp":
            (project / "block.cpp").write_text(as_program(code))
            run(build_project(project, project / "build", f"-DCMAKE_PREFIX_PATH={prefix}") / "block")
        else:
            pytest.fail(
                f"{page.name}:{line}: mark the block as sh, python, cpp, or one of {sorted(NOT_CODE)}"
            )
    plt.close("all")


def test_only_marked_blocks_are_left_out(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "```sh\na\n```\n\n<!-- not run: slow -->\n```sh\nb\n```\n```text\nc\n```\n- d\n  ```cpp\n  e\n  ```\n"
    )
    assert list(blocks_of(page)) == [("sh", 1, "a\n"), ("cpp", 13, "e\n")]
