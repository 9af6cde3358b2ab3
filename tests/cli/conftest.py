import importlib
import os
import subprocess
from pathlib import Path

import gi
import pytest

ROOT = Path(__file__).resolve().parents[2]
SANITIZED = os.environ.get("THERMAL_SANITIZED")
NOT_SANITIZED = {"memory": "a sanitizer changes the use of memory", "demo": "the demo has its own build",
                 "no_plain_strip": "cairo 1.16 leaks when it refuses a damaged PNG"}
if SANITIZED:
    os.environ["PATH"] = f"{ROOT}/tests/cli/sanitized:{os.environ['PATH']}"


@pytest.fixture(autouse=True)
def sanitizer_reports(request, tmp_path_factory, monkeypatch):
    """A report fails the test, whatever exit status that expects."""
    if not SANITIZED:
        yield
        return
    for word, reason in NOT_SANITIZED.items():
        if word in request.node.name:
            pytest.skip(reason)
    folder = tmp_path_factory.mktemp("reports")
    for name in ("ASAN_OPTIONS", "UBSAN_OPTIONS", "TSAN_OPTIONS"):
        monkeypatch.setenv(name, f"{os.environ.get(name, '')} log_path={folder}/report")
    yield
    assert "".join(path.read_text() for path in folder.iterdir()) == ""


@pytest.fixture
def reference():
    folder = Path(os.environ.get("THERMAL_TEST_DATA", ROOT / "../shared/data"))
    if not (folder / "streams").exists():
        pytest.skip("no reference data; see docs/testing.md")
    return folder


@pytest.fixture
def run(tmp_path):
    """Runs a command in a scratch folder, and checks its exit status."""
    def run_command(*words, status=0, **options):
        result = subprocess.run([str(word) for word in words], cwd=tmp_path, capture_output=True, text=True,
                                timeout=120, **options)
        assert result.returncode == status, result.stdout + result.stderr
        return result
    run_command.folder = tmp_path
    return run_command


@pytest.fixture
def thermal():
    """The namespace GstThermal."""
    gi.require_version("GstThermal", "1.0")
    return importlib.import_module("gi.repository.GstThermal")
