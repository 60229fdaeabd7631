import importlib.metadata
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import kasteleyn

C_RUNTIME = re.compile(r"(linux-vdso|.*ld-linux|lib(c|m|dl|rt|pthread)\.so)")


@pytest.mark.parametrize(
    "binary", [kasteleyn._core.__file__, shutil.which("kasteleyn")], ids=["module", "program"]
)
def test_binaries_need_only_the_c_runtime(binary):
    assert Path(binary).is_relative_to(sys.prefix)
    for line in subprocess.check_output(["ldd", binary], text=True).splitlines():
        assert C_RUNTIME.match(line.strip()) or f"=> {Path(sys.prefix).resolve()}" in line


def test_versions_agree():
    assert importlib.metadata.version("kasteleyn") == kasteleyn.__version__
    assert kasteleyn.__version__ in subprocess.check_output(["kasteleyn", "--version"], text=True)


def test_the_package_is_typed_and_documented():
    assert {"py.typed", "_core.pyi"} <= {path.name for path in Path(kasteleyn.__file__).parent.iterdir()}
    assert [name for name in kasteleyn.__all__ if not getattr(kasteleyn, name).__doc__] == []
