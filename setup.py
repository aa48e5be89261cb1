"""Builds csrc/ as one static library, and links each Cython module against it.

ETSP_CFLAGS adds flags for csrc/ alone, such as -Werror or -DETSP_PORTABLE.
ETSP_CHECKER_CFLAGS does so for the checker's Cython, such as those of a sanitizer.
"""

import os
import shlex
import sys
import sysconfig
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_clib import build_clib
from setuptools.command.build_ext import build_ext

SOURCES = sorted(path.as_posix() for path in Path("csrc").rglob("*.c"))
HEADERS = sorted(path.as_posix() for path in Path("csrc").rglob("*.h"))

# Fused multiply-add is off, because a rounded distance must not depend on the processor.
MSVC_FLAGS = ["/std:c11", "/O2", "/fp:precise"]
GNU_FLAGS = [
    "-std=c11",
    "-O3",
    "-g0",
    "-fno-wrapv",  # Python's own flags ask for wrapping, which keeps many loops from vectors.
    "-ffp-contract=off",
    "-fno-math-errno",
    "-fvisibility=hidden",
]
# The core has no globals, and a context serves one thread at a time, so it needs no GIL.
DIRECTIVES = {"freethreading_compatible": True}
# One wheel serves 3.11 and every later Python. The checker's buffers are not in the stable ABI
# before that, and a free-threaded build has none.
STABLE_ABI = (
    sys.implementation.name == "cpython"
    and sys.version_info >= (3, 11)
    and not sysconfig.get_config_var("Py_GIL_DISABLED")
)
API_MACROS = [("Py_LIMITED_API", "0x030B0000")] if STABLE_ABI else []


class BuildCore(build_clib):
    def build_libraries(self, libraries: list[tuple[str, dict[str, object]]]) -> None:
        flags = MSVC_FLAGS if self.compiler.compiler_type == "msvc" else GNU_FLAGS
        for _, library in libraries:
            library["cflags"] = flags + shlex.split(os.environ.get("ETSP_CFLAGS", ""))
        super().build_libraries(libraries)


class BuildBindings(build_ext):
    def run(self) -> None:
        self.run_command("build_clib")
        self.parallel = self.parallel or os.cpu_count()
        super().run()

    def build_extension(self, extension: Extension) -> None:
        if self.compiler.compiler_type == "msvc":
            extension.extra_compile_args = ["/std:c11", "/fp:precise"]
        else:
            level = "-O2" if extension.name == checker.name else "-O1"  # Only it has loops.
            extension.extra_compile_args = [level, "-g0", "-ffp-contract=off", "-fno-math-errno"]
            extension.extra_link_args = ["-lm"]  # After the core, or the linker sees no use for it.
        if extension.name == checker.name:
            extension.extra_compile_args += shlex.split(os.environ.get("ETSP_CHECKER_CFLAGS", ""))
        super().build_extension(extension)


bindings = Extension(
    "etsp._core.*",
    ["etsp/_core/*.pyx"],
    include_dirs=["csrc", numpy.get_include()],
    define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION"), *API_MACROS],
    depends=SOURCES + HEADERS,
    py_limited_api=STABLE_ABI,
)
checker = Extension(
    "etsp.checker.rules",
    ["etsp/checker/rules.pyx"],
    define_macros=API_MACROS,
    py_limited_api=STABLE_ABI,
)
core = {"sources": SOURCES, "include_dirs": ["csrc"], "obj_deps": {"": HEADERS}}

setup(
    libraries=[("etsp", core)],
    ext_modules=cythonize(
        [checker, bindings],
        build_dir="build/cython",
        language_level=3,
        compiler_directives=DIRECTIVES,
    ),
    cmdclass={"build_clib": BuildCore, "build_ext": BuildBindings},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE_ABI else {},
)
