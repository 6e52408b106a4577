"""A maker's controller, as a shared library with the Bladed-style entry DISCON.

Such a library keeps its state in global variables, so each lane loads a copy of the file. The records of its swap
array are in single precision and on the generator's side of the gearbox; here they are counted from 0.
"""

import ctypes
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from simcore.arrays import Array
from simcore.errors import ConvergenceError, InputError
from simcore.loads.rotor.law import SteadyState
from simcore.notices import Unsafe, warn
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import LANES

_STATUS, _TIME, _STEP, _GENERATOR_SPEED, _ROTOR_SPEED, _TORQUE, _YAW_ERROR, _WIND = 0, 1, 2, 19, 20, 22, 23, 26
_PITCHES, _BLADE_DEMAND, _LENGTHS = (3, 32, 33), 41, slice(48, 51)
_SHAFT_POWER, _POWER, _CONTACTOR, _BRAKE, _PITCH_DEMAND, _TORQUE_DEMAND, _YAW_RATE = 13, 14, 34, 35, 44, 46, 47
_AZIMUTH, _BLADES = 59, 60
ROOT_MOMENT, FORE_AFT, SIDEWAYS, NODDING = 29, 52, 53, 82
_RECORDS, _TEXT = 3000, 2048
_INPUT_FILE, _OUTPUT_NAME, _MESSAGE = range(3)
_FAILED, _UNHEEDED = range(2)
_ENTRY = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 5)
_SURVIVED = 77  # an exit status; Fortran's STOP gives 0
_FIRST_CALL = f"""
import ctypes, os, sys
texts = os.fsencode(sys.argv[2]), os.fsencode(sys.argv[3]), b""
swap = ctypes.create_string_buffer(sys.stdin.buffer.read())
texts = [ctypes.create_string_buffer(text, 8192) for text in texts]
ctypes.CDLL(sys.argv[1]).DISCON(swap, ctypes.byref(ctypes.c_int()), *texts)
os._exit({_SURVIVED})
"""
_TRIED = weakref.WeakSet["Library"]()
_LOADING = threading.RLock()  # A library reads its files in its first call, and Fortran opens a file only once.


@dataclass(frozen=True, eq=False)
class Library:
    """Only a flag or a function's argument may name one, never a file."""

    path: Path
    input_file: Path | None = None


class Link(NamedTuple):
    """What a kernel needs to call each lane's copy."""

    entries: Array  # [lane], an address, or 0 for the built-in law
    swap: Array  # [lane, record]
    flags: Array  # [lane, the library's own status or whether it asked for what is not modelled]
    texts: Array  # [lane, which, character]
    gearbox_ratio: float


def no_link() -> Link:
    return Link(
        np.zeros(LANES, np.uint64), np.zeros((LANES, _RECORDS), np.float32), np.zeros((LANES, 2), np.int32),
        np.zeros((LANES, 3, _TEXT), np.uint8), 1.0,
    )  # fmt: skip


@intrinsic
def _call(_: Any, address: Any, arguments: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        pointers = [builder.inttoptr(value, cgutils.voidptr_t) for value in cgutils.unpack_tuple(builder, values[1])]
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t] * len(pointers))
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), pointers)

    return types.void(address, arguments), emit


def _measure(swap: Array, ratio: float, efficiency: float, time: float, wind: float, rotor: tuple) -> None:
    azimuth, rotor_speed, generator_speed, pitch, torque = rotor
    swap[_TIME], swap[_WIND], swap[_AZIMUTH] = time, wind, azimuth % (2 * np.pi)
    swap[_ROTOR_SPEED], swap[_GENERATOR_SPEED], swap[_TORQUE] = rotor_speed, ratio * generator_speed, torque / ratio
    swap[_SHAFT_POWER], swap[_POWER] = torque * generator_speed, efficiency * torque * generator_speed
    for record in _PITCHES:
        swap[record] = pitch


_measure_in_kernel = inlined(_measure)


@inlined
def library_demands(
    link: Link, lane: int, efficiency: float, time: float, wind: float, rotor: tuple
) -> tuple[float, float]:
    """The pitch and the torque. `rotor` holds its azimuth, its speed, the generator's, the pitch and the torque."""
    swap, texts = link.swap[lane], link.texts[lane]
    if link.flags[lane, _FAILED] >= 0:
        _measure_in_kernel(swap, link.gearbox_ratio, efficiency, time, wind, rotor)
        _call(
            link.entries[lane],
            (
                swap.ctypes.data,
                link.flags[lane].ctypes.data,
                texts[0].ctypes.data,
                texts[1].ctypes.data,
                texts[2].ctypes.data,
            ),
        )
    if swap[_YAW_RATE] != 0 or swap[_BRAKE] != 0 or abs(swap[_BLADE_DEMAND] - swap[_BLADE_DEMAND + 1]) > 1e-4:
        link.flags[lane, _UNHEEDED] = 1
    return float(swap[_PITCH_DEMAND]), link.gearbox_ratio * swap[_TORQUE_DEMAND] if swap[_CONTACTOR] else 0.0


class Copies:
    """The library, loaded and started once for each lane. They are told to finish when this object is dropped."""

    def __init__(self, library: Library, lanes: int, gearbox_ratio: float) -> None:
        self.library, self.link = library, no_link()._replace(gearbox_ratio=gearbox_ratio)
        self._folder, self._handles = Path(tempfile.mkdtemp(prefix="simcore-controller-")), list[ctypes.CDLL]()
        weakref.finalize(self, _unload, self.link, self._handles, self._folder)
        with _LOADING:
            self._original = _load(library.path)  # which finds the libraries that lie beside it
            for lane in range(lanes):
                self._handles.append(_load(shutil.copy(library.path, self._folder / f"{lane}{library.path.suffix}")))

    def start(
        self, state: SteadyState, azimuths: Array, yaw: float, blades: int, efficiency: float, step: float
    ) -> None:
        """The first call. Angles are in rad."""
        link = self.link
        for lane, handle in enumerate(self._handles):
            swap, names = link.swap[lane], (self.library.input_file or "", self._folder / f"run{lane}.out")
            for text, name in zip(link.texts[lane], map(os.fsencode, names), strict=False):
                text[: len(name)] = list(name[: _TEXT - 1])
            swap[_LENGTHS] = _TEXT - 1, *(len(os.fsencode(name)) + 1 for name in names)
            swap[[_STEP, _YAW_ERROR, _BLADES, _CONTACTOR]] = step, yaw, blades, 1
            swap[[_PITCH_DEMAND, _TORQUE_DEMAND]] = state.pitch, state.torque / link.gearbox_ratio
            rotor = azimuths[lane], state.speed, state.speed, state.pitch, state.torque
            _measure(swap, link.gearbox_ratio, efficiency, 0.0, state.wind, rotor)
            entry = ctypes.cast(handle.DISCON, ctypes.c_void_p).value or 0
            with _LOADING:
                if self.library not in _TRIED:
                    _try_apart(self.library, swap, names)
                _call_from_python(link, lane, entry)
            if link.flags[lane, _FAILED] < 0:
                raise InputError(
                    f"the controller refused to start: {self._message(lane)} Check --controller-input.",
                    self.library.path,
                )
            link.entries[lane], swap[_STATUS] = entry, 1

    def check(self, lane: int, name: str) -> None:
        if self.link.flags[lane, _FAILED] < 0:
            raise ConvergenceError(
                f"{name}: {self.library.path.name} gave up: {self._message(lane)} There is no load to report."
            )
        if self.link.flags[lane, _UNHEEDED]:
            warn(
                Unsafe(f"{self.library.path.name} asks for individual pitch, yawing or the brake, which are left out.")
            )

    def _message(self, lane: int) -> str:
        text = " ".join(self.link.texts[lane, _MESSAGE].tobytes().partition(b"\0")[0].decode(errors="replace").split())
        return f'"{text[:400]}".' if text else "it gave no reason."


def _load(path: str | Path) -> ctypes.CDLL:
    try:
        handle = ctypes.CDLL(str(path))
    except OSError as error:
        reason = str(error).removeprefix(f"{path}: ")
        raise InputError(
            f"cannot be loaded: {reason}. Give a shared library that was built for this system.", path
        ) from None
    if not hasattr(handle, "DISCON"):
        raise InputError("has no entry DISCON. Give a Bladed-style controller.", path)
    return handle


def _try_apart(library: Library, swap: Array, names: tuple[Path | str, Path]) -> None:
    """Make the first call in a process of its own. A library that lacks a file often ends its caller."""
    command = [sys.executable, "-I", "-S", "-c", _FIRST_CALL, library.path, *names]
    trial = subprocess.run(command, input=swap.tobytes(), capture_output=True, check=False)
    if trial.returncode != _SURVIVED:
        lines = trial.stderr.decode(errors="replace").partition("Backtrace")[0] or trial.stdout.decode(errors="replace")
        said = " ".join(lines.split())[-400:].rstrip(".")
        raise InputError(
            f"the controller ended its program in its first call{f': {said}' if said else ''}. "
            f"{'Check' if library.input_file else 'Give it'} --controller-input, and the files that this names.",
            library.path,
        )
    _TRIED.add(library)


def _call_from_python(link: Link, lane: int, entry: int) -> None:
    _ENTRY(entry)(*(array.ctypes.data for array in (link.swap[lane], link.flags[lane], *link.texts[lane])))


def _unload(link: Link, handles: list[ctypes.CDLL], folder: Path) -> None:
    import _ctypes

    with _LOADING:
        for lane, handle in enumerate(handles):
            if link.entries[lane] and link.flags[lane, _FAILED] >= 0:
                link.swap[lane, _STATUS] = -1
                _call_from_python(link, lane, int(link.entries[lane]))
            getattr(_ctypes, "FreeLibrary" if os.name == "nt" else "dlclose")(handle._handle)
    shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def output_to_standard_error(library: Library) -> Iterator[None]:
    """Libraries print banners, which must not get into the JSON on standard output. C and Fortran buffer them."""
    sys.stdout.flush()
    saved, flush_fortran = os.dup(1), None
    os.dup2(2, 1)
    try:
        flush_fortran = getattr(_load(library.path), "_gfortran_flush_i4", None)
        yield
    finally:
        if flush_fortran is not None:
            flush_fortran(None)
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)
