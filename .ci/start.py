"""Set misclass up in `.venv`, then show it, test it or check its code. Needs only Python 3.11+."""

import argparse
import itertools
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
MOST_WORKERS = 6  # the tests under Wine then take longer than all the rest
EXAMPLE = {"positives": "20", "tested": "120", "sensitivity": "90%", "specificity": "99%"}


def run(*arguments: object, folder: Path = ROOT) -> None:
    command = [str(PROGRAMS / "python"), "-m", *map(str, arguments)]
    if status := subprocess.run(command, cwd=folder, check=False).returncode:
        sys.exit(status)


def set_up(extras: str = "") -> None:
    """Only when what would be installed has changed, as pip takes long even to do nothing."""
    sources = (ROOT / "pyproject.toml", ROOT / "misclass_core" / "__init__.py")
    wanted = b"".join((bytes(ROOT), *(path.read_bytes() for path in sources)))
    record = ENVIRONMENT / f"set-up{extras}"
    if record.exists() and record.read_bytes() == wanted:
        return
    print("Setting up in .venv; the first time takes a minute or two.", flush=True)
    if not any(PROGRAMS.glob("pip*")):
        made = subprocess.run([sys.executable, "-m", "venv", str(ENVIRONMENT)], check=False)
        if made.returncode:
            sys.exit("Could not create .venv. On Debian or Ubuntu, install python3-venv first.")
    run("pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extras}")
    record.write_bytes(wanted)


def demo() -> None:
    set_up()
    formula = f'=CORRECT_PREV({",".join(EXAMPLE.values())},"text")'
    print(formula, flush=True)
    run("misclass_core", "calc", formula)
    names = (Path(f"prevalence-example{f'-{n}' if n > 1 else ''}.xlsx") for n in itertools.count(1))
    unused = next(name for name in names if not name.exists())
    settings = [f"--set={field}={value}" for field, value in EXAMPLE.items()]
    run("misclass_core", "template", "prevalence", "-o", unused, *settings, folder=Path.cwd())
    print(f"The commands misclass and misclass-addin are now in {PROGRAMS.relative_to(ROOT)}.")


def test(*arguments: str) -> None:
    set_up("[dev]")
    # One more than the cores, since a test often waits for Wine, LibreOffice or a browser.
    workers = min((os.cpu_count() or 1) + 1, MOST_WORKERS)
    run("pytest", f"--numprocesses={workers}", *arguments)


def check() -> None:
    set_up("[dev]")
    run("ruff", "check", ".", ".ci")
    run("ruff", "format", "--check", ".", ".ci")
    run("mypy")


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs before anything has checked it
        sys.exit(f"misclass needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    jobs = {job.__name__: job for job in (demo, test, check)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=jobs)
    parser.add_argument("more", nargs=argparse.REMAINDER, help="for test: pytest's arguments")
    options = parser.parse_args()
    if options.more and options.job != "test":
        parser.error(f"{options.job} takes no further arguments")
    jobs[options.job](*options.more)
