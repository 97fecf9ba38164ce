"""leaklocator:detectonsets"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingOutputString

from ...errors import Message
from ...estimator.progress import part
from ..map import district_layers
from ..tables.sheets import plain_table
from ..text import tr
from .base import NETWORK_HELP, READINGS_HELP, Algorithm
from .job import Job

if TYPE_CHECKING:
    from ...estimator.onsets.detect import Onset

_COLUMNS = {
    "onset": int,
    "start": str,
    "kind": str,
    "zone": str,
    "flow_lps": float,
    "drop_m": float,
    "sensor": str,
    "score": float,
    "baseline": str,
    "event": str,
    "status": str,
}


class DetectOnsets(Algorithm):
    ID, JOB = "detectonsets", "detect"
    TITLE = Message("Detect leak onsets")
    HELP = (
        Message(
            "Finds when leaks began in long readings. It uses each zone's water balance, or the pressures where "
            "there are no flows, and tells bursts, slow growth and repairs apart."
        ),
        Message("Each onset comes with a baseline and an event for 'Locate leaks'. Repairs have no number."),
        Message(
            "It needs no network. Without one, give only flows: each column is one district's inflow, unless a "
            "table says which meters add up to a district. With the districts' polygons, their list is a map."
        ),
        NETWORK_HELP,
        READINGS_HELP,
    )

    def add_outputs(self) -> None:
        self.add_sink("ONSETS", tr("Onsets"), "Vector")
        self.add_sink("DISTRICTS", tr("Districts' night flow"), "Vector")
        self.add_folder(tr("Folder for tables"), tr("districts.csv, onsets.csv, repairs.csv and night_flows.csv."))
        self.addOutput(QgsProcessingOutputNumber("ONSET_COUNT", tr("Number of onsets")))
        self.addOutput(QgsProcessingOutputString("BASELINE", tr("Baseline of the last onset")))
        self.addOutput(QgsProcessingOutputString("EVENT", tr("Event of the last onset")))

    def work(self, job: Job) -> None:
        from ...formats.results.folders import ONSET_FILES, write_onsets
        from ...jobs import running

        folder, outlines = job.folder(ONSET_FILES), job.loader.setup.assets.get("districts")
        detection = running.detect(job.loader, part(job.progress, 0, 0.95))
        if job.is_given("DISTRICTS"):
            districts = district_layers.sheet(detection, job.opener.source(outlines, "polygon") if outlines else None)
            job.write("DISTRICTS", districts, district_layers.style)
            job.warn(district_layers.undrawn(districts))
        onsets = detection.onsets
        if folder:
            write_onsets(detection, folder)
        rows = [_row(onset, number) for number, onset in enumerate(onsets, start=1)]
        rows += [_row(repair, None) for repair in detection.repairs]
        rows.sort(key=lambda row: row["start"])
        job.write("ONSETS", plain_table("onsets", _COLUMNS, rows))
        job.warn(detection.warnings)
        found = tr("Onsets: {onsets}. Repairs: {repairs}.").format(onsets=len(onsets), repairs=len(detection.repairs))
        job.feedback.pushInfo(found)
        job.outputs.update(
            ONSET_COUNT=len(onsets),
            BASELINE=str(onsets[-1].baseline) if onsets else "",
            EVENT=str(onsets[-1].event) if onsets else "",
        )


def _row(onset: Onset, number: int | None) -> dict[str, Any]:
    return {**vars(onset), "onset": number, "start": onset.start.isoformat()}
