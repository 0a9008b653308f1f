"""The packages that go into the bundle: this misclass, and Windows wheels of what it needs."""

import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

import misclass_addin
import misclass_core
from misclass_addin.bundle.versions import fixed_versions, package_in
from misclass_addin.checks import last_line, requirements
from misclass_core.messages import InputError

Entry = tuple[str, bytes]

LEFT_OUT = re.compile(
    r"/tests/(data/|test_)|\.(chm|whl)$"  # test suites and manuals are a third of the size
    r"|\.(a|c|f|f90|h|lib|pxd|pyi|pyx)$"  # only compilers and editors read these
    r"|^xlwings/(pro/|xlwingslib)|LICENSE_PRO"  # xlwings PRO is not ours to pass on
)
LICENCE = re.compile(r"(^|/)(licen[cs]e|copying|notice)[^/]*(?<!\.py)$|\.dist-info/licenses/", re.I)
WHEEL_DATA = re.compile(r"[^/]+\.data/(?P<kind>\w+)/(?P<name>.+)")


def download_wheels(python_version: str, pins: Sequence[str], folder: Path) -> list[Path]:
    fixed = fixed_versions(python_version, pins)
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--dest", str(folder)]
    command += ["--platform=win_amd64", f"--python-version={python_version}", "--only-binary=:all:"]
    run = subprocess.run(
        [*command, "--", *requirements(), *fixed.values()],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if run.returncode != 0:
        errors = (line for line in run.stderr.splitlines() if line.startswith("ERROR"))
        raise InputError(
            f"pip could not fetch the packages for Python {python_version} on Windows "
            f"({next(errors, last_line(run.stderr))}). Building a bundle needs pip and a network."
        )
    wheels = sorted(folder.glob("*.whl"))
    for name, version, *_ in (wheel.name.split("-") for wheel in wheels):
        if package_in(name) not in fixed:
            raise InputError(
                f"The bundle needs {name}, which has no fixed version. "
                f"Add --pin {name}=={version}, or add that line to bundle/versions.py."
            )
    return wheels


def wheel_files(wheel: Path) -> Iterator[tuple[str, Entry]]:
    """Each file with its place: "packages", or "python" for what goes beside the interpreter."""
    with zipfile.ZipFile(wheel) as archive:
        for member in archive.infolist():
            if member.is_dir() or LEFT_OUT.search(member.filename):
                continue
            data = WHEEL_DATA.fullmatch(member.filename)
            if data is None:
                yield "packages", (member.filename, archive.read(member))
            elif data["kind"] in ("purelib", "platlib"):
                yield "packages", (data["name"], archive.read(member))
            elif data["kind"] == "data":
                yield "python", (data["name"], archive.read(member))


def own_files() -> Iterator[Entry]:
    """From wherever they were imported, so a checkout and an installed wheel serve alike."""
    for package in (misclass_core, misclass_addin):
        folder = Path(package.__path__[0])
        for path in sorted(folder.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                yield path.relative_to(folder.parent).as_posix(), path.read_bytes()
    description = metadata.distribution("misclass").read_text("METADATA") or ""
    yield f"misclass-{misclass_core.__version__}.dist-info/METADATA", description.encode()
