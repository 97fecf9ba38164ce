"""The sentence for each kind of finding. QGIS passes its own `tr`; without one, the words are English."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from string import Formatter
from typing import Any

from ..errors import Message, Translate, some_of, translated
from .findings import ANSWER, CAUSE, Finding

MOST_WORDS = 60  # in a verdict: ten seconds of reading


def sentence(finding: Finding, tr: Translate = str) -> str:
    about = {"nodes": finding.nodes, "links": finding.links, "sensors": finding.sensors}
    fields: dict[str, str] = {name: some_of(names) for name, names in about.items()}
    fields.update({name[:-1]: names[0] for name, names in about.items() if names})
    fields["place"] = some_of((*finding.nodes, *finding.links), 2)
    if "length" in finding.numbers and finding.links:
        one = tr("valve {valve}") if "valve" in finding.numbers else tr("the valves on pipe {link}")
        fields["valves"] = one.format(valve=finding.numbers.get("valve"), link=finding.links[0])
        if len(finding.links) > 1:
            more = tr("{valves} or the {count} links marked")
            fields["valves"] = more.format(valves=fields["valves"], count=len(finding.links))
    return _Figures(tr).format(templates(tr)[finding.kind], **fields, **finding.numbers)


def in_brief(findings: Sequence[Finding]) -> Iterator[Finding]:
    """As many as a verdict has room for, and a count of the rest, which follow with less weight."""
    words = list(accumulate(len(sentence(finding).split()) for finding in findings))
    if words[-1] <= MOST_WORDS:
        yield from findings
        return
    room = MOST_WORDS - len(sentence(Finding("more_causes", numbers={"count": 0})).split())
    kept = max(sum(count <= room for count in words), 1)
    yield from findings[:kept]
    yield Finding("more_causes", ANSWER, {"count": len(findings) - kept})
    yield from (replace(finding, weight=CAUSE) for finding in findings[kept:])


def paragraph(findings: Iterable[Finding], tr: Translate = str) -> str:
    return " ".join(sentence(finding, tr) for finding in findings)


def cause_titles(tr: Translate) -> dict[str, str]:
    """What legends and lists call each kind of cause. It is the one list of them: each has a file in `causes.kinds`."""
    return {
        "leak": tr("leak"),
        "old_leak": tr("older leak"),
        "repair": tr("loss that ended"),
        "draw": tr("passing draw"),
        "valve": tr("valve turned"),
        "shut": tr("valve unlike the model"),
        "source": tr("source changed"),
        "timetable": tr("source on a timetable"),
        "shifted": tr("sensor shifted"),
        "clock": tr("clock wrong"),
        "misplaced": tr("sensor misplaced"),
        "reversed": tr("meter reversed"),
    }


def templates(tr: Translate) -> dict[str, str]:
    """By kind. `{link}` is a finding's first link and `{links}` its first few; `_Figures` has the formats."""
    return {"told": "{text}", **_answers(tr), **_doubts(tr), **_faults(tr), **_notes(tr), **_calibration(tr)}


def _answers(tr: Translate) -> dict[str, str]:
    return {
        "probable_leak": tr("Probable leak of about {flow:lps} near pipe {link}; search these {length:m} first."),
        "possible_leak": tr("Possible leak of about {flow:lps} near pipe {link}; search these {length:m} first."),
        "no_leak": tr("The readings show no leak."),
        "spread_out": tr("No single leak stands out: any leakage is spread out, and no place can be named."),
        "night_flow": tr("The night flow is {flow:lps}, of which {low:lps} to {high:lps} is leakage."),
        "none_named": tr("No leak can be named."),
        "all_dry": tr("Every pipe that could hold the leak is dry."),
        "valve_shut": tr("A valve was shut since the baseline: check {valves}."),
        "valve_opened": tr("A valve was opened since the baseline: check {valves}."),
        "shut_all_along": tr("A valve is shut, unknown to the model: check {valves}."),
        "open_all_along": tr("A valve is open, unknown to the model: check {valves}."),
        "draw": tr("About {flow:lps} was drawn near pipe {link}, {start} to {end}: ask customers there."),
        "lasting_draw": tr("About {flow:lps} left near pipe {link} from {start} on: try a later event."),
        "old_leak": tr("An older leak of about {flow:lps} may run near pipe {link}: survey these {length:m}."),
        "repair": tr("A loss of about {flow:lps} near pipe {link} ended: check for a repair, or swapped periods."),
        "source_changed": tr("{place} is {size:shift} in the event: check its setting."),
        "timetable": tr("The head at {place} swings {swing:.0f} m daily: add that to the model."),
        "faulty": tr("Check sensor {sensors}."),
        "more_causes": tr("See {count} more below."),
        "lcsm_peak": tr(
            "The LCSM score is highest near pipe {link}. "
            "It points to a neighbourhood, and does not say whether there is a leak."
        ),
        "no_lcsm": tr("No zone has enough pressure sensors for an LCSM score."),
    }


def _doubts(tr: Translate) -> dict[str, str]:
    return {
        "blind": tr("The sensors can see no pipe: add pressure sensors inside the network."),
        "weak": tr("The evidence is weak: confirm it with longer periods before anyone digs."),
        "poor_match": tr("The causes named explain the readings badly: there may be more of them."),
        "wide_area": tr(
            "The sensors can see little there, so the search area is wide: one more logger would narrow it."
        ),
        "hangs_on_valves": tr("The leak's place hangs on which valves are shut: check those near it first."),
        "more_leaks": tr("The readings show {count} leaks: raise the most leaks to name, and run again."),
        "unexplained": tr(
            "The readings did change, in a way that no single cause explains: "
            "there may be several leaks, or the demand or the gauges have changed."
        ),
        "faint_sign": tr("There is a faint sign of a leak: try longer periods."),
        "sees_little": tr("The sensors can see little: on half of the pipes, even {flow:lps} would not show."),
        "smallest_leak": tr("On half of the pipes, a leak under about {flow:lps} would not show."),
        "likely_dry": tr("The likely pipes were dry, so what is left is doubtful: run again with newer readings."),
        "boundary_off": tr(
            "The readings fit only if {place} is {size:shift} than given: "
            "check that, and the gauges' unit and elevations."
        ),
        "gauges_off": tr(
            "The gauges differ from the model by about {size:.0f} m: "
            "check their unit and elevations, and the heads of the sources."
        ),
        "meter_against": tr("Flow meter {sensors} disagrees with the pressures: check its direction."),
        "meter_off": tr("Flow meter {sensors} disagrees with the pressures: check its unit and its link."),
    }


def _faults(tr: Translate) -> dict[str, str]:
    return {
        "disconnected": tr("Sensor {sensor} reads about 0 m from {time}: it is disconnected, or its main is empty."),
        "stuck": tr("Sensor {sensor} is stuck at one value from {time}."),
        "spiking": tr("Sensor {sensor} spikes at {time} (spikes in all: {count})."),
        "drifting": tr("Sensor {sensor} drifts until it reads {size:shift}, and no other sensor bears that out."),
        "stepping": tr("Sensor {sensor} reads {size:shift} from {time} on, and no other sensor bears that out."),
        "shifted": tr("Sensor {sensor} reads {size:shift} in the event, and no other sensor bears that out."),
        "wrong_zero": tr(
            "Sensor {sensor} reads {size:shift} than its neighbours imply in both periods: "
            "check its elevation, unit and node."
        ),
        "late_clock": tr("The clock of sensor {sensor} is {minutes} minutes late: set it."),
        "early_clock": tr("The clock of sensor {sensor} is {minutes} minutes early: set it."),
        "misplaced": tr("Sensor {sensor} reads as if it were at node {other}: check where it is."),
        "reversed": tr("Flow meter {sensor} reads against its link's direction: flip it."),
        "corrected": tr("The run corrected for that."),
        "kept": tr("It was kept, as it is marked as trusted."),
        "level_left_out": tr("Its level was left out; its changes within each period still count."),
        "left_out": tr("It was left out."),
        "readings_left_out": tr("Those readings were left out."),
    }


def _notes(tr: Translate) -> dict[str, str]:
    return {
        "model_far_off": tr(
            "The head losses are {factor:.1f} times the model's. "
            "The run allowed for that; to mend the model, use Calibrate (leaklocator calibrate)."
        ),
        "unread_times": tr("{count} times in the {period:period} have no pressure reading and were left out."),
        "silent": tr("No readings in the {period:period} from {sensors}: the run went on without them there."),
        "averaged": tr("The {period:period}'s {count} times were averaged into {instants} instants."),
        "no_night_flow": tr("To estimate the leakage, give the inflows for a whole day or more."),
        "unseen": tr("The confirmed cause {cause} was not used: no sensor would show it, or it cuts customers off."),
        "unbalanced": tr("The hydraulics did not balance at {count} instants: their heads are rough."),
        "cut_off": tr("No open link feeds node {nodes}: the heads there mean nothing."),
        "large_zone": tr(
            "A pressure zone has {count:,} nodes, so the filter ran in its large-network form, which leaves out the "
            "covariance between distant nodes. Its heads may differ from the exact filter's by a centimetre or two."
        ),
        "unobservable": tr("Not observable, with fewer than two pressure sensors and so no LCSM score: {zones}."),
    }


def _calibration(tr: Translate) -> dict[str, str]:
    return {
        "model_good": tr("The model meets the usual test: it is {rmse:.2f} m off, with {share:.0%} within 0.5 m."),
        "model_poor": tr("The model fails the usual test: it is {rmse:.2f} m off, with {share:.0%} within 0.5 m."),
        "calibrated": tr("Calibrated, it is {rmse:.2f} m off, and {left_out:.2f} m at a gauge that is left out."),
        "calibrated_worse": tr(
            "The calibrated model is further from the readings than yours: {rmse:.2f} m against {before:.2f} m. "
            "Keep your own until you have checked the findings."
        ),
        "replay_worse": tr(
            "In EPANET, calibrated.inp is further from the readings than your model: {rmse:.2f} m against "
            "{before:.2f} m. Keep your own until you have checked the findings."
        ),
        "without_faulty": tr(
            "Without the suspect gauge {sensors}, it is {before:.2f} m off as given and {after:.2f} m calibrated."
        ),
        "tests_found": tr("Located blind, {found} of {count} hydrant tests lay in the search area."),
        "tests_distance": tr("Where a pipe was named, it was typically {median:m} off, and at most {most:m}."),
        "tests_refuted": tr(
            "The readings do not bear out hydrant test {names}, so it was not fitted: check its place, times and flow."
        ),
        "tests_unread": tr(
            "No gauge has a reading during hydrant test {names}, so it was not used: check its date, times and clock."
        ),
        "tests_untried": tr(
            "Hydrant test {names} was not located blind: that needs readings in it alone, and within a day of it."
        ),
        "gauge_elevation": tr(
            "Gauge {sensor} always reads {size:shift} than the others imply: check its elevation, unit and node."
        ),
        "gauge_cut_off": tr(
            "Gauge {sensor} has readings, yet closed links cut it off in the model: open one. It is not counted."
        ),
        "setting_off": tr(
            "Valve {link} acts as if set {size:shift} than in the model: check it, and the gauges behind it."
        ),
        "modulates": tr("The head at {place} swings {swing:.0f} m a day, unknown to the model."),
        "valve_loss_off": tr("The loss in valve {link} is {size:shift} than the model's: check how far it is open."),
        "lift_off": tr("The head of pump {link} is {size:shift} than its curve gives: check its speed and wear."),
        "head_off": tr("The head at {node} is {size:shift} than given: check it, and the gauges' datum."),
        "bore_off": tr("The {count} pipes of about {bore:.0f} mm lose {factor:.1f} times the model's head."),
        "material_off": tr("The {count} pipes about as rough as {link} lose {factor:.1f} times the model's head."),
        "area_off": tr(
            "The {count} pipes around {link} lose {factor:.1f} times the model's head: check bores and valves there."
        ),
        "throttled": tr(
            "The head loss in {links} is up to {factor:.0f} times the model's: "
            "look for a part-shut valve or a wrong bore."
        ),
        "losses_off": tr("Over all pipes, the head losses are {factor:.1f} times the model's."),
        "demand_off": tr("The unmetered demand, with any leakage, is {factor:.2f} times the model's."),
        "no_readings": tr("No readings in the period from {sensors}: the run went on without them."),
        "no_inp": tr("The network came from layers alone, so there is no INP file to calibrate."),
        "timed_controls": tr(
            "In calibrated.inp, {links} follow timed controls for this period. Any of their own are kept as comments."
        ),
        "replay_strays": tr(
            "EPANET's replay of calibrated.inp is {rmse:.2f} m off, as its tanks or pumps stray from the readings: "
            "check the tanks' sizes and the controls."
        ),
        "replay_refused": tr(
            "EPANET refuses calibrated.inp ({problem}). Make your own file run in EPANET, and calibrate it again."
        ),
        "needs_epanet_23": tr(
            "Like your model, calibrated.inp needs EPANET 2.3, so the file itself was not run. "
            "A copy rewritten for EPANET 2.2 is {rmse:.2f} m off."
        ),
        "replay_stops": tr(
            "EPANET cannot run calibrated.inp to the period's end: check the model's controls and tanks."
        ),
    }


def _two_figures(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"


class _Figures(Formatter):
    """`lps` is a flow, `m` a length of pipe, and `shift` a signed amount with its unit."""

    def __init__(self, tr: Translate) -> None:
        self.tr = tr

    def format_field(self, value: Any, format_spec: str) -> str:
        tr = self.tr
        if format_spec == "lps":
            return f"{_two_figures(1000 * value)} L/s"
        if format_spec == "m":
            return f"{_two_figures(value)} m" if value < 995 else f"{_two_figures(value / 1000)} km"
        if format_spec == "shift":
            size, unit = abs(value[0]), value[1]
            amount = {"m": f"{size:.2f} m", "share": f"{size:.0%}", "flow": f"{1000 * size:.1f} L/s"}[unit]
            return (tr("{amount} higher") if value[0] > 0 else tr("{amount} lower")).format(amount=amount)
        if format_spec == "period":
            return tr("event") if value == "event" else tr("baseline")
        return translated(value, tr) if isinstance(value, Message) else format(value, format_spec)
