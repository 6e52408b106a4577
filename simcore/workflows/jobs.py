"""A study of one case as a job, and the order in which many of them share their waves."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import ceil
from typing import Any

import numpy as np

from simcore.case.changes import SPECTRUM_KEYS
from simcore.case.model import Case
from simcore.errors import InputError
from simcore.loads.wave_cache import keeping
from simcore.notices import collect_warnings
from simcore.results.model import Result
from simcore.runtime.jobs import Job
from simcore.runtime.threads import (
    thread_stream,
)
from simcore.studies.catalogue import STUDIES
from simcore.studies.runner import run_study

MAX_SHARED_SAMPLES = 50_000_000  # 400 MB: 4,100 waves of 120 s

_SAMPLES_PER_SECOND = 100
_WAVE_KEYS = {*SPECTRUM_KEYS.split(), "envelope"}


@dataclass(frozen=True, eq=False)
class StudyJob(Job):
    study: str
    case: Case
    options: Mapping[str, Any] = field(default_factory=dict)
    shares_waves: bool = False
    wave_room: int = 0  # samples

    def load(self) -> None:
        STUDIES[self.study].load(self.options.get("reference", True))

    def run(self) -> Result:
        with keeping(self.wave_room):
            if self.shares_waves:
                _help_with_waves(self.case)
            return run_study(self.study, self.case, **self.options)


def scheduled(jobs: Mapping[str, StudyJob]) -> dict[str, StudyJob]:
    """The jobs in the order to run them: those with the same waves together, and the largest first."""
    ensembles = {key: _ensemble(job) for key, job in jobs.items()}
    users = Counter(filter(None, ensembles.values()))
    sharing = {key for key, ensemble in ensembles.items() if users[ensemble] > 1}
    room = min(2 * max((_wave_samples(jobs[key].case) for key in sharing), default=0), MAX_SHARED_SAMPLES)
    sizes = {key: STUDIES[job.study].size(job.case) for key, job in jobs.items()}
    groups: dict[str, list[str]] = {}
    for key in sorted(jobs, key=lambda key: -sizes[key]):
        groups.setdefault(ensembles[key] or key, []).append(key)
    total = sum(sizes.values())
    return {
        key: replace(jobs[key], share=sizes[key] / total, shares_waves=key in sharing, wave_room=room)
        for group in groups.values()
        for key in group
    }


def _help_with_waves(case: Case) -> None:
    """Match the shared waves in an order of this job's own, so that jobs divide them up and do not queue for each."""
    from simcore.simulation.motions import make_motion

    if case.earthquake is None or _wave_samples(case) > MAX_SHARED_SAMPLES:
        return
    order: Sequence[int] = np.random.default_rng().permutation(case.earthquake.wave_count).tolist()
    with collect_warnings(), suppress(InputError):  # the study itself reports them
        for _ in thread_stream(lambda index: make_motion(case, index), order, "Matching waves"):
            pass


def _ensemble(job: StudyJob) -> str:
    earthquake = job.case.earthquake
    simulates = STUDIES[job.study].matches_waves and job.options.get("reference", True)
    if not simulates or earthquake is None or not earthquake.wave_count:
        return ""
    return f"{job.case.seed} {earthquake.model_dump_json(include=_WAVE_KEYS)}"


def _wave_samples(case: Case) -> int:
    if (earthquake := case.earthquake) is None:
        return 0
    return earthquake.wave_count * earthquake.components * ceil(earthquake.envelope.duration * _SAMPLES_PER_SECOND + 1)
