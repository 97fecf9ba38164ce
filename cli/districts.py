"""What `detect` prints."""

from __future__ import annotations

from ..estimator.onsets.detect import Detection, Onset
from ..estimator.onsets.districts import DistrictState


def report(detection: Detection) -> list[str]:
    lines = [f"{number:3}  {_onset(onset)}" for number, onset in enumerate(detection.onsets, start=1)]
    lines = lines or ["The readings show no onset of a leak."]
    lines += [f"     {_onset(repair)}" for repair in detection.repairs]
    if urgent := [state for state in detection.districts if state.status != "normal"]:
        lines += ["Where to go first:", *(f"     {_district(state)}" for state in urgent)]
    return lines


def _onset(onset: Onset) -> str:
    if onset.flow_lps is None:
        size = f"{-(onset.drop_m or 0):+.2f} m at {onset.sensor}"
    else:
        size = f"{onset.flow_lps:+.1f} L/s"
    new = "  new" if onset.status == "new" else ""
    return f"{onset.start:%Y-%m-%d %H:%M}  {onset.kind:6}  zone {onset.zone}  {size}{new}"


def _district(state: DistrictState) -> str:
    if state.status == "unread":
        return f"{state.zone}: no readings" + (f" since {state.last_read:%Y-%m-%d}" if state.last_read else "")
    return (
        f"{state.zone}: {state.status}, {state.excess_lps:+.1f} L/s at night since {state.since:%Y-%m-%d}, "
        f"{state.lost_m3:,.0f} m3 lost"
    )
