"""Try each input limit for real, under a cap on memory and time: python benchmarks/limits.py (Linux)."""

import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from atlas.readers import limits

MEMORY_CAP, SECONDS_CAP = 2 * 2**30, 20


def sparse(path):
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)


def workbook(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        for _ in range(limits.MAX_UNPACKED_BYTES // 2**20 + 1):
            part.write(bytes(2**20))


def text(make):
    return lambda path: path.write_text(make())


ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
CASES = {
    "file size": sparse,
    "unpacked workbook": workbook,
    "rows": text(lambda: "L,a,b\n" + "50,1,2\n" * (limits.MAX_ROWS + 1000)),
    "lines": text(lambda: "[BATCH_DATA 0]" + "\n" * (limits.MAX_LINES + 1)),
    "line length": text(lambda: "1," * limits.MAX_LINE_CHARACTERS),
    "wavelengths": text(lambda: "".join(f"{380 + n / 2000},0.2\n" for n in range(800_000))),
    "XML nesting": text(lambda: "<CxF>" + "<a>" * 5_000_000),
    "XML record": text(lambda: "<CxF><Object>" + "<a/>" * 5_000_000 + "</Object></CxF>"),
    "XML entities": text(lambda: f'<!DOCTYPE x [<!ENTITY e0 "a">{ENTITIES}]><CxF>&e12;</CxF>'),
}


def refused(name, make):
    with tempfile.TemporaryDirectory() as folder:
        make(Path(folder, "input"))
        start = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-m", "atlas", "measure", "input"],
            cwd=folder,
            capture_output=True,
            text=True,
            timeout=SECONDS_CAP,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP)),
        )
    print(
        f"{name}: exit {done.returncode} in {time.perf_counter() - start:.1f} s: {done.stderr.strip()[:110]}"
    )
    return done.returncode == 2 and ("limit" in done.stderr or "entities" in done.stderr)


if __name__ == "__main__":
    sys.exit(sum(not refused(name, make) for name, make in CASES.items()))
