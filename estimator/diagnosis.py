"""From readings to findings: fit the model, set faulty sensors aside, and add leaks while the evidence holds."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.special import expit, logsumexp

from . import faults
from .fit import Fit
from .ranking import Evidence, search_area
from .refinement import Refinement
from .result import Fault
from .search import Explanation, choose, explanations, marginals, supported
from .settings import Settings
from .signatures import Scan, Signatures
from .solver import Site, State, leak_outflow
from .switching import infer_switches
from .threads import checkpoint

_MOST_ROUNDS = 6  # of moving the leaks and fitting again
_MISFIT_DISCOUNT = 4.0  # as if the errors were twice as large
_CLOSE_CALL = math.log(20)


def match_levels(fit: Fit) -> None:
    """Find which pumps ran and how high demand was at each instant, with the model otherwise as given."""
    infer_switches(fit, alone=True)
    for step in range(8):
        if fit.step(learning=min(step, 1), level_only=True) < 0.5:
            break
    if step:
        infer_switches(fit, alone=True)


class Diagnosis:
    def __init__(self, fit: Fit, settings: Settings) -> None:
        self.fit, self.settings = fit, settings
        self.faults: list[Fault] = []
        self.warnings: list[str] = []
        self.untrusted_zeros: list[int] = []  # gauges whose changes count but whose heads do not
        self.scans: list[Scan] = []  # one for each leak found
        self.evidence: Evidence | None = None
        self._judged: set[int] = set()
        self._doubts: list[str] = []

    def run(self) -> None:
        fit = self.fit
        for suspect in faults.impossible_readings(fit):
            self._set_aside(suspect)
        match_levels(fit)
        checkpoint(0.15)
        self._converge(0.05)
        checkpoint(0.3)
        rounds, contenders, placed = 0, list[Site](), list[Site]()
        while True:
            if rounds < _MOST_ROUNDS - 1 and infer_switches(fit):
                self._converge(0.05)
            signatures = Signatures(fit.linear)
            found, shift, contenders = self._search(signatures, contenders)
            sites = self._worth_fitting(signatures, found)
            rounds += 1
            settled = rounds >= _MOST_ROUNDS or _alike(signatures, placed, sites)
            suspect, changed_at = None, None
            if self._may_judge():
                suspect, changed_at = faults.faults_in_time(fit.linear, self._judged, slow=settled)
            checkpoint(1 - 0.7 * 0.5**rounds)
            if suspect:
                self._set_aside(suspect)
                sites, rounds = fit.leaks[:1], 0
            elif shift and shift.log_odds > 0 and (settled or shift.alone) and self._may_judge():
                self._accept(shift)
                sites, rounds = [], 0
            elif settled:
                break
            del signatures
            placed = sites
            fit.place_leaks(sites)
            self._converge(0.03, learning=4)

        for suspect in faults.wrong_zeros(fit):
            self._set_aside(suspect)
        if shift and shift.log_odds > -_CLOSE_CALL and choose(found).sites:
            self._doubts.append(
                f"The readings could also mean that {self._in_words(shift)} in the event: check that first."
            )
        if changed_at:
            self._doubts.append(
                f"Something changed within a period, at about {changed_at}: choose periods clear of it."
            )
        self._conclude(signatures, found)

    def final_states(self) -> list[State]:
        """The best estimate of each instant, in which each leak is spread over its pipes by their probability."""
        fit, network = self.fit, self.fit.network
        leaks = fit.leaks
        doubtful = np.zeros(network.node_count)
        if len(self.scans) == len(leaks):
            for scan in self.scans:
                share = np.exp(scan.log_evidence) * scan.flow
                doubtful += np.bincount(network.start, share * (1 - scan.along), network.node_count)
                doubtful += np.bincount(network.end, share * scan.along, network.node_count)
            doubtful -= leak_outflow(network, leaks)
        states = []
        for instant, state in enumerate(fit.states):
            conditions = fit.conditions(instant)
            demand = conditions.demand + fit.passing_outflow[instant] + doubtful * fit.observations.is_event[instant]
            final = fit.solve(replace(conditions, demand=demand), state)
            states.append(final if final.converged else state)
        return states

    def _converge(self, metres: float, learning: int = 3) -> None:
        for _ in range(8):
            if self.fit.step(learning) < metres:
                return

    def _may_judge(self) -> bool:
        """If a quarter of the sensors seem to lie, it is the model that is wrong."""
        count = len(self.fit.observations.sensors)
        return (
            len(self.faults) + len(self.fit.shifted) < min(count // 4 + 1, 8) and len(self.fit.observations.gauges) > 2
        )

    def _search(
        self, signatures: Signatures, contenders: list[Site]
    ) -> tuple[list[Explanation], faults.Shift | None, list[Site]]:
        """The explanations, the shift that best rivals them, and the pipes to look at again after the next fit.

        At most one leak is added to those fitted, so that it is never just making up for their linearisation.
        """
        refinement, fitted = Refinement(self.fit, signatures), self.fit.leaks
        most = min(len(fitted) + 1, self.settings.max_leaks)
        fewer = []
        if len(fitted) > 1:
            fewer = explanations(signatures, len(fitted) - 1)  # first, as the corrections hold for this many leaks
            for index in range(len(fitted)):
                refinement.leading([*fitted[:index], *fitted[index + 1 :]])
        elif _changed(signatures):
            refinement.leading([], contenders)
            scan = signatures.scan()
            contenders = [scan.site(link) for link in np.argsort(-scan.log_evidence, kind="stable")[:6]]
        found = [*fewer, *explanations(signatures, most, fitted)[len(fewer) :]]
        return found, faults.likeliest_shift(refinement, found, self._judged), contenders

    def _worth_fitting(self, signatures: Signatures, found: list[Explanation]) -> list[Site]:
        """A leak that is only plausible is fitted too: until it is, it inflates the noise that hides it."""
        if (choose(found).sites and self.fit.leaks) or not _changed(signatures):
            return choose(found).sites
        plausible = max(found[1:], key=supported)
        if self.fit.leaks and plausible.log_evidence > found[0].log_evidence + 1:
            return plausible.sites
        return [signatures.scan(modest=True).site()]

    def _in_words(self, shift: faults.Shift) -> str:
        if not shift.is_sensor:
            return self.fit.boundaries.describe(shift.index, shift.size)
        amount = faults.describe_amount(self.fit, shift.index, shift.size)
        return f"sensor {self.fit.observations.sensors[shift.index].tag} has shifted and reads {amount}"

    def _accept(self, shift: faults.Shift) -> None:
        if shift.is_sensor:
            amount = faults.describe_amount(self.fit, shift.index, shift.size)
            symptom = f"reads {amount} in the event, and no other sensor bears that out"
            if self._set_aside(faults.Suspect(shift.index, "shifted", symptom)) and shift.log_odds < _CLOSE_CALL:
                tag = self.fit.observations.sensors[shift.index].tag
                self._doubts.append(f"If sensor {tag} proves sound, look for a leak close to it.")
        else:
            self.fit.shifted.append(shift.index)
            self.warnings.append(f"In the event, it seems that {self._in_words(shift)}. The run allowed for that.")
            if shift.log_odds < _CLOSE_CALL:
                self._doubts.append(
                    f"It seems that {self._in_words(shift)} in the event; if not, look for a leak near it."
                )

    def _set_aside(self, suspect: faults.Suspect) -> bool:
        """Record the fault, and leave the sensor out unless the analyst trusts it. Says whether it was left out."""
        sensor = self.fit.observations.sensors[suspect.sensor]
        left_out = sensor.tag not in self.settings.trusted
        if not left_out:
            action = "It was kept, as it is marked as trusted."
        elif suspect.changes_count:
            action = "Its head was left out; its changes still count."
            self.untrusted_zeros.append(suspect.sensor)
        else:
            action = "It was left out." if suspect.instants is None else "Those readings were left out."
            self.fit.leave_out(suspect.sensor, slice(None) if suspect.instants is None else suspect.instants)
        if suspect.instants is None or not left_out:
            self._judged.add(suspect.sensor)
        self.faults.append(Fault(sensor, suspect.kind, f"Sensor {sensor.tag} {suspect.symptom}. {action}", left_out))
        return left_out

    def _conclude(self, signatures: Signatures, found: list[Explanation]) -> None:
        network, best = self.fit.network, choose(found)
        if len(found) == 1:
            nowhere = np.full((1, network.link_count), -np.inf)
            doubts = (
                "But the sensors can see no pipe, so that says nothing. Add pressure sensors inside the network.",
            )
            self.evidence = Evidence(0, nowhere, np.zeros_like(nowhere), np.zeros_like(nowhere), doubts)
            return
        scans = marginals(signatures, best.sites or found[1].sites)
        scans.sort(key=lambda scan: -np.linalg.norm(signatures.of(scan.site())) * scan.site().flow)
        misfit = bool(best.sites) and _unexplained(signatures, best.sites)
        if misfit:
            scans = [_tempered(scan, signatures.prior) for scan in scans]
        odds = max(best.log_evidence, found[1].log_evidence) - found[0].log_evidence
        self.scans = scans if best.sites else []
        doubts = (
            _doubts_about_leaks(signatures, scans, odds, misfit) if best.sites else _doubts_about_none(signatures, odds)
        )
        self.evidence = Evidence(
            found=len(best.sites),
            log_probability=np.array([scan.log_evidence for scan in scans]),
            flow=np.array([scan.flow for scan in scans]),
            flow_sd=np.array([scan.flow_sd for scan in scans]),
            doubts=(*doubts, *self._doubts),
            chance=1.0 if best.sites else float(expit(odds)),
        )


def _changed(signatures: Signatures) -> bool:
    """Whether the periods differ by more than noise, for whatever reason."""
    if not signatures.visible.any():
        return False
    evidence = signatures.evidence()
    return bool(max(logsumexp(evidence), signatures.scan().total) > evidence[0] + 2)


def _alike(signatures: Signatures, placed: list[Site], sites: list[Site]) -> bool:
    """Whether the sensors can hardly tell the leaks that were fitted from these."""
    if len(placed) != len(sites) or not sites:
        return len(placed) == len(sites)
    then, now = (sum(signatures.of(site) * site.flow for site in each) for each in (placed, sites))
    return bool(np.linalg.norm(now - then) < max(2.5, 0.05 * float(np.linalg.norm(now))))


def _unexplained(signatures: Signatures, sites: list[Site]) -> bool:
    """Whether the periods differ beyond these leaks and the noise, by a fair part of what the leaks explain."""
    evidence = signatures.evidence(sites)
    known = sum((signatures.of(site) * site.flow for site in sites), np.zeros_like(signatures.change))
    beyond_noise = logsumexp(evidence) - evidence[0]
    return bool(beyond_noise > max(10.0, 0.1 * (known @ known)))


def _tempered(scan: Scan, prior: np.ndarray) -> Scan:
    """Where the leaks explain the readings badly, the evidence for one pipe over another counts for less."""
    log = scan.log_evidence / _MISFIT_DISCOUNT + np.log(np.maximum(prior, 1e-300)) * (1 - 1 / _MISFIT_DISCOUNT)
    return replace(scan, log_evidence=log - logsumexp(log))


def _doubts_about_leaks(signatures: Signatures, scans: list[Scan], odds: float, misfit: bool) -> list[str]:
    doubts, length = [], signatures.network.length
    if odds < math.log(100):
        doubts.append("The evidence is weak: confirm it with longer periods before anyone digs.")
    if misfit:
        these = "One leak explains" if len(scans) == 1 else "These leaks explain"
        doubts.append(f"{these} the readings badly: there may be more, or a valve or a large customer has changed.")
    widest = max(length[search_area(np.exp(scan.log_evidence), length)].sum() for scan in scans)
    if widest > min(0.2 * length.sum(), 5000.0):
        doubts.append("The sensors can see little there, so the search area is wide: one more logger would narrow it.")
    return doubts


def _doubts_about_none(signatures: Signatures, odds: float) -> list[str]:
    doubts = []
    if _unexplained(signatures, []):
        doubts.append("They did change, in a way that no one leak explains: check valves, large customers and gauges.")
    elif odds > 1:
        doubts.append("There is a faint sign of one: try longer periods.")
    unseen = np.full(np.sum(signatures.network.is_pipe & ~signatures.visible), np.inf)
    smallest = 1000 * np.median(np.concatenate([signatures.smallest_visible(), unseen]))
    if smallest > 20:
        doubts.append("The sensors can see little: on half of the pipes, even 20 L/s would not show.")
    else:
        doubts.append(f"On half of the pipes, a leak under about {float(f'{smallest:.1g}'):g} L/s would not show.")
    return doubts
