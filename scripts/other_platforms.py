"""Build etsp's wheel for Windows or for aarch64, and run its tests under Wine or qemu.

Usage: python scripts/other_platforms.py windows|aarch64 [--short] [--folder DIR] [PYTEST'S FLAGS]

It runs on Debian 12 for x86-64, in a Python with build, setuptools, Cython and NumPy. It installs
the Debian packages that it lacks, and for Windows it needs micromamba, which fetches Python from
conda-forge. A folder that is given is kept, so a second run only builds what has changed.
"""

import argparse
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

import tomllib

ROOT = Path(__file__).resolve().parent.parent
PYTHON = "3.11"
SHORT_PART = "tests/test_platform.py"
RUNNERS = "pip", "pytest", "pytest-xdist", "numpy"
FOLDERS_OF_THE_TESTS = "ETSP_DATA", "ETSP_EXCHANGE"
"""Variables of the environment."""
MATHEMATICS = "acos atan2 cos exp exp2f log pow sin"
"""The functions whose last digits differ between libraries."""
WINDOWS_CLOCK = "import time; time.time = lambda exact=time.time: exact() // 2**-6 * 2**-6\n"
"""Dask waits for the clock to give one value five times. Wine's is too fine for that."""


def run(*command: object, **environment: object) -> str:
    """Its output, which is shown only if it fails."""
    finished = subprocess.run(
        list(map(str, command)),
        env=os.environ | {name: str(value) for name, value in environment.items()},
        input="",
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    if finished.returncode:
        sys.exit(f"{finished.stdout[-6000:]}\n{shlex.join(finished.args)} failed")
    return finished.stdout


class Platform(ABC):
    """A Python for another system, in a folder of its own."""

    debian_packages: Sequence[str]
    triplet: str
    """The prefix of the cross compiler."""
    name_in_setuptools: str
    wheel_tags: Sequence[str]
    further_packages: Sequence[str] = ()
    """Those that pip would add there, but not here."""

    def __init__(self, home: Path, python: Path, site: Path) -> None:
        self.home, self.python, self.site = home, python, site

    @abstractmethod
    def fetch_python(self) -> None: ...

    @abstractmethod
    def compiler_flags(self) -> list[str]: ...

    def linker_flags(self) -> list[str]:
        return []

    def finish_wheel(self, wheel: Path) -> Path:
        return wheel

    def path_there(self, path: Path) -> str:
        return str(path)

    def command(self) -> list[str]:
        return [str(self.python)]

    def environment(self) -> dict[str, str]:
        return {}


class Aarch64(Platform):
    debian_packages = "qemu-user", "gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross"
    triplet = "aarch64-linux-gnu"
    name_in_setuptools = "linux-aarch64"
    wheel_tags = tuple(f"manylinux{age}_aarch64" for age in ("_2_28", "_2_27", "_2_24", "2014"))

    def __init__(self, home: Path) -> None:
        site = home / f"usr/local/lib/python{PYTHON}/dist-packages"
        super().__init__(home, home / "usr/bin/python", site)

    def fetch_python(self) -> None:
        """With lists of its own, so that this machine's apt gets no second architecture."""
        state = self.home / "apt"
        for folder in ("lists/partial", "archives/partial"):
            (state / folder).mkdir(parents=True, exist_ok=True)
        settings = [
            "APT::Architecture=arm64",
            "APT::Architectures::=arm64",
            f"Dir::State::Lists={state}/lists",
            f"Dir::State::status={os.devnull}",
            f"Dir::Cache={state}",
            "Debug::NoLocking=true",
        ]
        apt = ["apt-get", "-y", "--no-install-recommends", *(f"-o{line}" for line in settings)]
        run(*apt, "update")
        packages = f"python{PYTHON}-minimal", f"libpython{PYTHON}-dev", "libstdc++6"
        run(*apt, "install", "--download-only", *packages)
        for package in state.glob("archives/*.deb"):
            run("dpkg-deb", "--extract", package, self.home)
        shutil.rmtree(state)
        (self.home / f"usr/lib/python{PYTHON}/EXTERNALLY-MANAGED").unlink()
        # Python takes this script for itself, so its children are emulated too.
        qemu = "qemu-aarch64", "-cpu", "neoverse-n1", "-L", self.home, "-0", self.python
        command = shlex.join(map(str, [*qemu, f"{self.python}{PYTHON}"]))
        self.python.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
        self.python.chmod(0o755)

    def compiler_flags(self) -> list[str]:
        headers = self.home / "usr/include"
        return [f"-I{headers}/python{PYTHON}", "-idirafter", str(headers)]

    def environment(self) -> dict[str, str]:
        return {"PATH": f"{self.home}/usr/local/bin:{os.environ['PATH']}"}


class Windows(Platform):
    debian_packages = "wine", "wine64", "gcc-mingw-w64-x86-64-win32"
    triplet = "x86_64-w64-mingw32"
    name_in_setuptools = "win-amd64"
    wheel_tags = ("win_amd64",)
    further_packages = "colorama", "tzdata"

    def __init__(self, home: Path) -> None:
        super().__init__(home, home / "python/python.exe", home / "python/Lib/site-packages")

    def fetch_python(self) -> None:
        folder = self.python.parent
        channel = "--platform", "win-64", "--override-channels", "--channel", "conda-forge"
        run("micromamba", "create", "--yes", "--prefix", folder, *channel, f"python={PYTHON}")
        shutil.rmtree(folder / "lib", ignore_errors=True)  # Wine would take it for Lib.
        # Packages that are written in Rust need this library, which Wine 8 lacks.
        exports = self.home / "bcryptprimitives.def"
        exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
        run(f"{self.triplet}-gcc", "-shared", exports, "-o", folder / "bcryptprimitives.dll")
        (self.site / "windows_clock.pth").write_text(WINDOWS_CLOCK)
        run("wine", "winecfg", "-v", "win10", **self.environment())

    def compiler_flags(self) -> list[str]:
        return [f"-I{self.python.parent}/include", "-DMS_WIN64", "-D_UCRT"]

    def linker_flags(self) -> list[str]:
        """For the universal C runtime, which Python and Microsoft's compiler use.

        MinGW would take the old runtime, and a cosine of its own that is wrong for large angles.
        """
        exports, specs = self.home / "ucrtmath.def", self.home / "specs"
        exports.write_text("\n".join(["LIBRARY ucrtbase.dll", "EXPORTS", *MATHEMATICS.split()]))
        run(f"{self.triplet}-dlltool", "-d", exports, "-l", self.home / "libucrtmath.a")
        usual = run(f"{self.triplet}-gcc", "-dumpspecs")
        runtime = "-lpython3 -lucrtmath -lmingwex -lucrt"
        specs.write_text(usual.replace("-lmingwex -lmsvcrt", runtime))
        folders = f"-L{self.home}", f"-L{self.python.parent}/libs"
        return [f"-specs={specs}", *folders, "-static-libgcc"]

    def finish_wheel(self, wheel: Path) -> Path:
        """Setuptools has named the modules as this machine would."""
        run(sys.executable, "-m", "wheel", "unpack", wheel, "--dest", wheel.parent)
        [unpacked] = filter(Path.is_dir, wheel.parent.iterdir())
        for module in unpacked.rglob("*.abi3.so"):
            module.rename(module.with_name(module.name.replace(".abi3.so", ".pyd")))
        run(sys.executable, "-m", "wheel", "pack", unpacked, "--dest-dir", wheel.parent)
        return wheel

    def path_there(self, path: Path) -> str:
        return f"Z:{path}".replace("/", "\\")

    def command(self) -> list[str]:
        return ["wine", str(self.python)]

    def environment(self) -> dict[str, str]:
        folders = [self.python.parent / name for name in ("", "Library/bin", "Scripts")]
        return {
            "WINEPREFIX": str(self.home / "wine"),
            "WINEPATH": ";".join(map(self.path_there, folders)),
            "WINEDEBUG": "-all",
            # Wine's own runtime lacks functions that NumPy calls. The others would ask for Mono.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=",
            "LC_ALL": "C.UTF-8",  # The encoding of file names, outside Wine.
        }


PLATFORMS = {"windows": Windows, "aarch64": Aarch64}


def install_tools(packages: Sequence[str]) -> None:
    if subprocess.run(["dpkg", "--status", *packages], capture_output=True).returncode:
        run("apt-get", "update")
        run("apt-get", "install", "-y", "--no-install-recommends", *packages)


def install_packages(platform: Platform, short: bool) -> None:
    """The short part needs none of the packages that the other tests compare with."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = [*RUNNERS, *platform.further_packages]
    if not short:
        wanted += [*project["optional-dependencies"]["test"], "ortools"]
    record = platform.home / "installed"
    if record.exists() and set(wanted) <= set(record.read_text().splitlines()):
        return
    flags = ["--target", platform.site, "--python-version", PYTHON, "--only-binary", ":all:"]
    flags += [f"--platform={tag}" for tag in platform.wheel_tags]
    install = sys.executable, "-m", "pip", "install", "--upgrade", "--no-compile", *flags
    run(*install, *wanted)
    if not short:
        run(*install, "--no-deps", "python-tsp")  # Its own pin would hold NetworkX back.
    record.write_text("\n".join(wanted))


def copy_source(source: Path) -> None:
    """All but what has been built is replaced. The files keep their times."""
    source.mkdir(exist_ok=True)
    for folder in source.iterdir():
        if folder.is_dir() and folder.name != "build":
            shutil.rmtree(folder)
    listed = run("git", "-C", ROOT, "ls-files", "--cached", "--others", "--exclude-standard")
    for name in listed.splitlines():
        if (ROOT / name).is_file():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, source / name)


def build_wheel(platform: Platform, source: Path) -> Path:
    """By setup.py as it is, with the other system's headers before this one's."""
    wheels = platform.home / "wheels"
    shutil.rmtree(wheels, ignore_errors=True)
    compiler = f"{platform.triplet}-gcc"
    run(
        *(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", wheels, source),
        CC=compiler,
        AR=f"{platform.triplet}-ar",
        RANLIB=f"{platform.triplet}-ranlib",
        LDSHARED=shlex.join([compiler, "-shared", *platform.linker_flags()]),
        CPPFLAGS=shlex.join([f"-I{platform.site}/numpy/_core/include", *platform.compiler_flags()]),
        _PYTHON_HOST_PLATFORM=platform.name_in_setuptools,
    )
    [wheel] = wheels.iterdir()
    return platform.finish_wheel(wheel)


def test(platform: Platform, source: Path, wheel: Path, flags: Sequence[str]) -> int:
    # A choice of this machine's kernels or folders means nothing there.
    for name in list(os.environ):
        if name.startswith(("OPENBLAS_", "PIP_", "PYTHON")):
            del os.environ[name]
    os.environ.update(platform.environment(), OPENBLAS_NUM_THREADS="1")
    for name in FOLDERS_OF_THE_TESTS:
        if name in os.environ:
            os.environ[name] = platform.path_there(Path(os.environ[name]).resolve())
    python = platform.command()
    run(*python, "-m", "pip", "install", "--no-index", "--no-deps", "--force-reinstall", wheel)
    # -P keeps the source out of the path. Under Wine, Python needs pipes for its streams.
    command = [*python, "-P", "-m", "pytest", "-p", "no:cacheprovider", *flags]
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=source, **streams) as tests:
        assert tests.stdout is not None
        while printed := tests.stdout.read1():
            sys.stdout.buffer.write(printed)
            sys.stdout.flush()
    return tests.returncode


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], allow_abbrev=False)
    parser.add_argument("platform", choices=PLATFORMS)
    parser.add_argument("--short", action="store_true", help=f"run only {SHORT_PART}")
    parser.add_argument("--folder", type=Path, help="work there, and keep it")
    flags, for_pytest = parser.parse_known_args()
    if flags.short:
        for_pytest.append(SHORT_PART)
    with tempfile.TemporaryDirectory() as scratch:
        folder = (flags.folder or Path(scratch)).resolve()
        platform = PLATFORMS[flags.platform](folder / flags.platform)
        platform.home.mkdir(parents=True, exist_ok=True)
        install_tools(platform.debian_packages)
        if not platform.python.exists():
            platform.fetch_python()
        install_packages(platform, flags.short)
        source = folder / "source"
        copy_source(source)
        wheel = build_wheel(platform, source)
        return test(platform, source, wheel, for_pytest)


if __name__ == "__main__":
    sys.exit(main())
