"""Fit the hydraulic model to all instants at once, by Gauss-Newton on everything that the model may have wrong."""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from ..hydraulics.state import State
from .adjusted import AdjustedModel, Cause
from .gaussian import Noise, Posterior
from .linearised import Linearised

_MOST_STEPS = 6
_MOST_LESSONS = 5  # updates of the variances before each step
_LEARNED = 3.0  # the gain in log evidence below which another is not worth its time
_CONVERGED = 5.0  # times the noise of one reading, over all readings together
_RESTLESS = 4.0  # times its usual passing error: such a boundary may keep a timetable of its own
_MOST_RESTLESS = 6
_LEAST_INSTANTS = 12  # to learn a pattern over the sensors, or a boundary's own passing error
_PROGRESS = 0.7  # the share of an error that may remain: after two steps, and of one step's promise
_SHORTER = (1.0, 0.4, 0.15, 0.0)  # the shares of a step that are tried in turn


class Fit(AdjustedModel):
    """The adjusted model, linearised. `step` moves it closer to the readings."""

    _linear: Linearised | None = None
    _posterior: Posterior | None = None

    @property
    def linear(self) -> Linearised:
        if self._linear is None:
            self._linear = Linearised(self)
        return self._linear

    @property
    def posterior(self) -> Posterior:
        if self._posterior is None:
            self._posterior = Posterior(self.linear.terms, self.linear.residual, self.noise)
        return self._posterior

    def move(self, states: list[State]) -> None:
        """Take these as the scene's states, and linearise about them."""
        self.release()
        self.states, self.sensitivities = states, self.sensitivities_of(self.scene, states)

    def release(self) -> None:
        """Free the memory that only fitting needs."""
        self._linear, self._posterior, self.sensitivities = None, None, []

    def assuming(self, causes: Sequence[Cause], stiff: bool) -> Fit:
        """A new fit, with these causes in place of this one's."""
        fit = copy(self)
        fit.stiff = stiff
        fit.given, fit.restless, fit._causes = list(self.given), self.restless.copy(), tuple(causes)
        fit.adjustments = replace(self.adjustments, sizes=np.array([cause.size for cause in causes]))
        fit._linear = fit._posterior = None
        if fit.causes != self.causes:
            fit.rebuild()
            fit.move(fit.solve(fit.scene, fit.always, self.states))
        return fit

    def leave_out(self, readings: np.ndarray) -> None:
        """Go on without just these readings (t, s) of the fitted sensors."""
        seen = self.all_observations
        head, flow = seen.head.copy(), seen.flow.copy()
        for table, columns, out in zip(
            (head, flow), (seen.gauges, seen.meters), np.hsplit(readings, [len(seen.gauges)])
        ):
            table[:, columns] = np.where(out, np.nan, table[:, columns])
        self.observations = replace(seen, values=np.where(readings, np.nan, seen.values), head=head, flow=flow)
        self._linear = self._posterior = None

    def learn(self) -> Noise:
        """Bring the variances closer to what the readings show. Returns the next update, too small to weigh anew."""
        for _ in range(_MOST_LESSONS):
            if (noise := self.posterior.learn()).gain < _LEARNED:
                break
            self.noise, self._posterior = noise, None
        return noise

    def converge(self) -> None:
        """Learn the variances and step, until the hydraulics do as the linear model promised."""
        errors, reach = [math.inf, math.inf], 1.0
        while errors[-1] > _CONVERGED and len(errors) < 2 + _MOST_STEPS:
            noise = self.learn()
            if self.count >= _LEAST_INSTANTS:
                self.disturbances = self.posterior.disturbances(self.disturbances)
                self._note_restless()
            errors.append(self.step(self.linear, self.posterior, reach))
            self.noise = noise
            if errors[-1] > _PROGRESS * errors[-3]:  # it swings about the answer
                reach /= 2
        self.learn()  # a cause that the last step took up no longer passes for noise

    def step(self, linear: Linearised, posterior: Posterior, reach: float = 1.0) -> float:
        """One Gauss-Newton step, shortened where the hydraulics are far from linear.

        Returns how far they were from it, in units of the noise, beyond what the next step can take up.
        """
        old, new, before = self.adjustments, linear.adjustments(posterior), self.states
        promised = linear.effect(new) - linear.effect(old)
        self.note_pressures()
        for fraction in (share * reach for share in _SHORTER):
            self.adjustments = old.towards(new, fraction)
            self.rebuild()
            states = self.solve(self.scene, self.always, before)
            moved = self.predict(self.scene, states) - linear.predicted
            both = np.nan_to_num(np.stack([fraction * promised, moved - fraction * promised], axis=2), nan=1e3)
            change, error = posterior.whiten(both).T
            if np.linalg.norm(error) < _PROGRESS * np.linalg.norm(change) + promised.size**0.5:
                break
        left = float(np.sqrt(max(error @ posterior.unexplained(error), 0.0)))
        self.move(states)
        return left / max(fraction / reach, 0.1) ** 2

    def _note_restless(self) -> None:
        variance = (
            self.noise.variance.get("passing boundary", 1.0) * self.boundaries.may_keep_timetable * ~self.restless
        )
        for index in np.argsort(-variance)[: _MOST_RESTLESS - self.restless.sum()]:
            self.restless[index] |= variance[index] > _RESTLESS**2
