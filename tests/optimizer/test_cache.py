"""The cache of compiled kernels, with one tiny kernel in processes of its own."""

import os
import subprocess
import sys
from itertools import takewhile
from pathlib import Path

SCRIPT = """
from optimizer.compiled.cache import compiling
from optimizer.compiled.jit import kernel

@kernel
def double(number):
    return 2 * number

print("ready", flush=True)
input()
with compiling("a kernel"):
    print(double(21))
"""


def outputs(tmp_path, cache, count):
    (script := tmp_path / "double.py").write_text(SCRIPT)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(Path(__file__).parents[2])}
    started = [subprocess.Popen([sys.executable, script], env=environment, **pipes) for _ in range(count)]
    said = ["".join(takewhile(lambda line: line != "ready\n", process.stdout)) for process in started]
    for process in started:
        process.stdin.write("\n")
        process.stdin.flush()
    return [before + process.communicate()[0] for before, process in zip(said, started, strict=True)]


def test_of_processes_that_start_together_one_compiles(tmp_path):
    said = sorted(outputs(tmp_path, tmp_path / "cache", 3))
    assert said == ["42\n", "42\n", "Compiling a kernel for this machine, which takes up to a minute.\n42\n"]


def test_with_no_folder_to_write_to_it_warns_and_works(tmp_path):
    (tmp_path / "file").touch()
    (said,) = outputs(tmp_path, tmp_path / "file" / "cache", 1)
    assert "cannot be written to" in said
    assert said.endswith("42\n")
    assert not (tmp_path / "__pycache__").exists()
