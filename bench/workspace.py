"""What a run needs on disk: the library, the driver and the inputs."""

import functools
import hashlib
import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
WORK = TARGET / "bench"
CORPUS = Path(os.environ.get("HNF_CORPUS", ROOT.parent / "shared" / "corpus"))


def say(message: str) -> None:
    """Remarks go to standard error, so that standard output is Markdown alone."""
    print(message, file=sys.stderr, flush=True)


def build(*command: str | Path) -> None:
    if subprocess.run(command, cwd=ROOT, check=False).returncode:
        sys.exit(f"{command[0]} failed")


def build_driver() -> Path:
    library, driver = TARGET / "release", WORK / "driver"
    build("cargo", "build", "--release", "--locked", "--lib")
    WORK.mkdir(exist_ok=True)
    flags = ["-std=c99", "-O2", "-Wall", "-Wextra", "-Werror", f"-I{ROOT / 'include'}"]
    libraries = [f"-L{library}", f"-Wl,-rpath,{library}", "-lhnf", "-lgmp"]
    build(os.environ.get("CC", "cc"), *flags, HERE / "driver.c", "-o", driver, *libraries)
    return driver


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def input_file(case: str) -> Path | None:
    """The case's matrix: a file, a real matrix of the corpus, or a family's, made on first use."""
    for path in (Path(case), CORPUS / "real" / f"{case}.txt"):
        if path.is_file():
            return path
    if "-" not in case:
        return None
    script = HERE / "families.py"
    path = WORK / "inputs" / digest(script)[:16] / f"{case}.txt"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        part = path.with_suffix(".part")
        with part.open("w") as file:
            if subprocess.run([sys.executable, script, case], stdout=file, check=False).returncode:
                sys.exit(f"there is no case {case}")
        part.rename(path)
    return path


def read_table(path: Path) -> list[list[str]]:
    """The rows of a tab-separated file, without its header."""
    return [line.split("\t") for line in path.read_text().splitlines()[1:]]


@functools.cache
def expected_digests() -> dict[str, str]:
    """The digests of the Hermite forms that the corpus knows, if there is a corpus."""
    path = CORPUS / "expected.tsv"
    return {row[0]: row[1] for row in read_table(path)} if path.exists() else {}
