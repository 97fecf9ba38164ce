"""What every kind of cause has in common, and how it offers itself to the search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Callable, ClassVar, Optional, cast

import numpy as np

from ..distributions import Size
from ..fit.adjusted import AdjustedModel, Cause
from ..fit.basis import reduce, time_modes
from ..fit.fit import Fit
from ..hydraulics.state import State
from .named import NamedCause
from .null_model import NullModel
from .ordinary import ordinary_pairs

Places = Optional[tuple[int, ...]]  # None: anywhere

_COLUMNS = 120  # about what the responses at all nodes or links are reduced to, if the sensors are few
_LEAST_MODES = 3  # in time, however many the sensors: the mean, and the two main ways in which flows vary
_MOST_SERIES = 24  # of one kind of fault: the sensors and forms that promise most


@dataclass(frozen=True)
class Kind(Cause):
    """All that the search knows of a kind of cause: these traits and methods, and those of `Cause`."""

    name: ClassVar[str]
    about: ClassVar[str] = "link"  # what `place` counts: links, or "sensor" or "boundary"
    another: ClassVar[float] = 1.0  # the factor on its odds for each other one of its kind
    named_from: ClassVar[float] = 0.9  # the probability from which it is worth a visit
    temperature: ClassVar[float] = 1.0  # divides the evidence that sets it apart from its near rivals
    spare_slots: ClassVar[int] = 0  # for ones too faint to name, where most districts have some
    is_sought: ClassVar[bool] = False  # it is the leak that a run is for, and gets a search area
    is_searched: ClassVar[bool] = True  # False: it has no candidates, and is found `in_fit`
    is_lasting: ClassVar[bool] = False  # it is a fault of the model, the same in both periods
    is_paired: ClassVar[bool] = False  # it and a leak often look like one leak between them
    is_calibrated: ClassVar[bool] = False  # one period can tell it from errors in demand, so calibration looks for it
    reroutes: ClassVar[bool] = False  # it shuts or opens a link, which changes the signatures of all else

    along: float = 0.0  # how far along its link it is, from 0 to 1

    @property
    def key(self) -> tuple[str, int]:
        return self.name, self.place

    def excludes(self, kind: type[Kind]) -> bool:
        """Whether no cause of that kind can be at its place too. A pipe can both leak and be shut."""
        return self.about == kind.about and self.reroutes == kind.reroutes

    def matters(self, model: AdjustedModel) -> bool:
        """Whether it is large enough to name. A smaller one is allowed for all the same."""
        return True

    def may_be_leak(self, model: AdjustedModel) -> bool:
        """Whether these periods cannot tell it from a leak."""
        return False

    @classmethod
    def candidates(cls, scope: Scope) -> Iterator[Candidates]:
        """Where it can be, how likely each place is beforehand, and its linear effect there."""
        return iter(())

    @classmethod
    def presumed(cls, fit: Fit) -> Iterator[Kind]:
        """Those that are plain before any fit, and would wreck one."""
        return iter(())

    @classmethod
    def obey(cls, fit: Fit, confirmed: Sequence[Places], ruled_out: Sequence[Places]) -> None:
        """Set the fit up by the analyst's word, if it is not searched for."""

    @classmethod
    def in_fit(cls, fit: Fit) -> Iterator[NamedCause]:
        """Those that the fit's own terms show."""
        return iter(())

    def rivals(self, scope: Scope) -> Candidates | None:
        """Its kind's candidates in the network without it, if it `reroutes`."""
        return None

    def symptom(self, model: AdjustedModel) -> tuple[str, dict[str, Any]]:
        """The kind of finding that tells of it, and that finding's numbers."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Candidates:
    """k causes of one kind. A unit of one moves the readings by `columns` times its row of `basis`."""

    kind: type[Kind]
    make: Callable[[int, float, float], Kind]  # from its index, its size and how far along its link it is
    places: np.ndarray  # (k,)
    prior: np.ndarray  # (k,) the odds on each, against none at all
    size: Size
    columns: np.ndarray  # (t, s, d)
    basis: np.ndarray | None = None  # (k, d), or with `ends` any number of rows; None for the identity
    ends: np.ndarray | None = None  # (2, k) for a cause that lies along a link: the rows of its two ends


@dataclass(eq=False)
class Scope:
    """A fitted model, and what several kinds need of it."""

    fit: Fit
    shared: dict[str, Any] = field(default_factory=dict)  # for kinds to keep what they have in common
    _without: dict[Cause, list[State]] = field(default_factory=dict)

    def without(self, fitted: Cause) -> list[State]:
        """Each instant's state without this fitted cause."""
        if fitted not in self._without:
            fit, span = self.fit, fitted.span
            self._without[fitted] = states = list(fit.states)
            if fitted.hydraulic:
                scene = fit.scene_with(cause for cause in fit.causes if cause != fitted)
                states[span.start : span.stop] = fit.solve(scene, span, fit.states)
        return self._without[fitted]

    @cached_property
    def effects(self) -> dict[Kind, np.ndarray]:
        """(t, s) What each fitted cause is taken to do: its tangent times its size or, with none, all that it does."""
        fit, effects = self.fit, {}
        for index, fitted in enumerate(causes_of(fit)):
            effects[fitted] = fit.linear.tangents[:, :, index] * fitted.size
            if not fitted.has_size:
                scene = fit.scene_with(cause for cause in fit.causes if cause != fitted)
                effects[fitted] = np.nan_to_num(fit.linear.predicted - fit.predict(scene, self.without(fitted)))
        return effects

    @cached_property
    def null_model(self) -> NullModel:
        unsized = (effect for cause, effect in self.effects.items() if not cause.has_size)
        fit = self.fit
        residual = sum(unsized, fit.linear.residual)
        null, left = NullModel(fit, residual), residual - sum(self.effects.values())
        # Earlier days had the causes that last, and none of the others. A faulty sensor says nothing of them.
        passing = sum(effect for cause, effect in self.effects.items() if cause.span != fit.always)
        sound = ~np.isin(range(left.shape[1]), [cause.place for cause in fit.causes if not cause.hydraulic])
        null.learn_from([left + np.nan_to_num(each + passing) * sound for each in ordinary_pairs(fit)])
        return null

    def reduced(self, response: Callable[[int], np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """A basis (p, d) and columns (t, s, d) for the responses (p, s) at each instant."""
        fit = self.fit
        modes = time_modes(fit.linear.flows, max(_LEAST_MODES, _COLUMNS // len(fit.observations.sensors)))
        basis, columns = reduce(response, np.column_stack([modes, fit.during(fit.event)]), fit.always)
        return basis.astype(float, copy=False), columns

    @cached_property
    def own_precision(self) -> np.ndarray:
        return self.fit.posterior.own_precision()

    def promise(self, sensor: int, series: np.ndarray, size: Size) -> np.ndarray:
        """(k,) The log evidence for each series (t, k) at one sensor, with all else as it is fitted."""
        weighted = self.own_precision[sensor] @ series
        left = self.fit.posterior.weights[:, sensor] @ series
        return size.posterior(np.maximum(np.sum(weighted * series, axis=0), 0.0), left)[0]

    def at_sensors(self, offers: Sequence[tuple[Kind, np.ndarray, float]], size: Size) -> Iterator[Candidates]:
        """From causes that each move one sensor: with its series (t,) and its prior odds."""
        if not offers:
            return
        causes, series, prior = zip(*offers)
        places, table, promise = np.array([cause.place for cause in causes]), np.transpose(series), np.log(prior)
        in_fit = {cause.place for cause in self.fit.causes if type(cause) is type(causes[0])}
        for sensor in np.unique(places).tolist():
            own = places == sensor
            promise[own] += self.promise(sensor, table[:, own], size) if sensor not in in_fit else np.inf
        kept = np.argsort(-promise, kind="stable")[: _MOST_SERIES + np.sum(promise == np.inf)]
        columns = np.zeros((*self.fit.observations.values.shape, len(kept)))
        columns[:, places[kept], np.arange(len(kept))] = table[:, kept]

        def make(index: int, size: float, _: float) -> Any:
            return causes[kept[index]].sized(size) if causes[0].has_size else causes[kept[index]]

        yield Candidates(type(causes[0]), make, places[kept], np.array(prior)[kept], size, columns)


def causes_of(model: AdjustedModel) -> Sequence[Kind]:
    return cast(Sequence[Kind], model.causes)


def clock_time(model: AdjustedModel, instant: int, row: int = 0) -> str:
    return str(model.observations.samples.rows[instant][row].astype("datetime64[m]")).replace("T", " ")
