"""A source or a PRV that follows the clock or the flow. It is a term of the fit, and no candidate of the search."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import expit

from ... import priors
from ...findings import CAUSE, Finding
from ...fit.fit import Fit
from ...fit.gaussian import Posterior
from ...fit.linearised import TIMETABLES
from ..candidates import Kind, Places
from ..named import NamedCause

_LEAST_SWING = 1.0  # m: a smaller one is allowed for, and not worth changing a model for


class Timetable(Kind):
    name = "timetable"
    about = "boundary"
    is_lasting = is_calibrated = True
    is_searched = False

    @classmethod
    def obey(cls, fit: Fit, confirmed: Sequence[Places], ruled_out: Sequence[Places]) -> None:
        boundaries, every = fit.boundaries, np.arange(len(fit.restless))
        for places in confirmed:
            fit.restless |= np.isin(every, places or ()) & boundaries.may_keep_timetable
        for places in ruled_out:
            free = ~np.isin(every, places or every)
            boundaries.may_keep_timetable &= free
            boundaries.unread_sources &= free.all()

    @classmethod
    def in_fit(cls, fit: Fit) -> Iterator[NamedCause]:
        changes, boundaries = fit.linear.timetable(fit.posterior), fit.boundaries
        changes[:, len(boundaries.nodes) :] += fit.observations.modulation[:, boundaries.links]
        swing = np.ptp(changes, axis=0) * boundaries.may_keep_timetable
        felt = swing * np.minimum(np.abs(fit.linear.boundary[:, : len(fit.observations.gauges)]).max(axis=(0, 1)), 1.0)
        if moving := [at for at in np.argsort(-swing, kind="stable").tolist() if felt[at] > _LEAST_SWING]:
            nodes, links = (sum(each, ()) for each in zip(*map(boundaries.about, moving)))
            finding = Finding(cls.name, CAUSE, {"swing": float(swing[moving[0]])}, nodes, links)
            is_read = np.ptp(fit.observations.modulation, axis=0).max() > _LEAST_SWING
            if (chance := 1.0 if is_read else _chance(fit)) > cls.named_from:
                yield NamedCause(cls.name, chance, boundaries.outlets(moving), (*nodes, *links)[0], finding)


def _chance(fit: Fit) -> float:
    """Against the same fit with steady boundaries."""
    steady = {name: term for name, term in fit.linear.terms.items() if not name.startswith(TIMETABLES)}
    gain = fit.posterior.log_evidence - Posterior(steady, fit.linear.residual, fit.noise).log_evidence
    return float(expit(gain + math.log(priors.TIMETABLE)))
