"""The dock's rules that need no window."""

import random
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("qgis")

from leaklocator.estimator.model.readings import Period, Sensor  # noqa: E402
from leaklocator.formats.inp.reader import read_inp  # noqa: E402
from leaklocator.formats.readings.tags import placed  # noqa: E402
from leaklocator.jobs.setup import Feed  # noqa: E402
from leaklocator.ui.dock.readings.plot import thinned  # noqa: E402
from leaklocator.ui.dock.sensors.picker import Shapes  # noqa: E402
from leaklocator.ui.dock.state import decisions, inputs, sensor_edits, sites  # noqa: E402
from leaklocator.ui.dock.state.inputs import Inputs  # noqa: E402
from leaklocator.ui.dock.state.loading import first_and_last_day  # noqa: E402


@pytest.fixture(scope="module")
def town():
    return read_inp(inputs.EXAMPLE / "town.inp")


def test_snapping_agrees_with_geos(town):
    from qgis.core import QgsGeometry, QgsPointXY

    shapes = Shapes(town, links=True)
    lines = [shapes.geometry(link) for link in range(town.link_count)]
    for point in np.random.default_rng(0).uniform(town.xy.min(axis=0), town.xy.max(axis=0), (40, 2)):
        distances = [line.distance(QgsGeometry.fromPointXY(QgsPointXY(*point))) for line in lines]
        found = shapes.nearest(point, 40.0)
        assert min(distances) > 40 if found is None else distances[found] == pytest.approx(min(distances))


def test_no_order_of_edits_gives_sensors_that_cannot_be_read_or_saved(town):
    chance, names = random.Random(1), ["J1", "J2", "J3", "Tower"]
    chosen, before = Inputs(), ()
    for _ in range(600):
        sensor = chance.choice(chosen.sensors) if chosen.sensors else None
        action = chance.randrange(4)
        if action == 0:
            chosen = sensor_edits.pick(chosen, town, chance.choice(["pressure", "demand"]), chance.sample(names, 2))
        elif action == 1 and sensor:
            chosen = sensor_edits.unpick(chosen, [sensor])
        elif action == 2 and sensor:
            chosen = sensor_edits.edit(chosen, sensor, replace(sensor, tag=chance.choice([*names, "PT-1"])))
        else:
            proposed = [Sensor(name, "pressure", name) for name in chance.sample(names[:3], 2)]
            chosen, before = sensor_edits.propose(chosen, proposed, before), proposed
            assert sensor_edits.propose(chosen, proposed, proposed) == chosen
        assert placed(chosen.sensors, town) == list(chosen.sensors)
        assert len(set(map(sensor_edits.site, chosen.sensors))) == len(chosen.sensors)
        assert inputs.from_text(inputs.to_text(chosen, ""), "") == chosen


def test_a_gauge_picked_before_its_column_came_takes_that_column(town):
    chosen = sensor_edits.pick(Inputs(), town, "pressure", ["J1", "Tower"])
    chosen = sensor_edits.propose(chosen, [Sensor("J1", "head", "J1")], ())
    assert chosen.sensors == (Sensor("J1", "head", "J1"), Sensor("Tower", "level", "Tower"))


def test_the_first_format_of_a_project_still_opens(tmp_path):
    text = """{"format_version": 1, "inp": {"example": "town.inp"}, "crs": "EPSG:25832", "junctions": "", "pipes": "",
    "fields": {}, "tolerance": 0.5, "sources": {}, "sensors": [["PT-1", "pressure", "J1", "bar", 12.5]],
    "unpicked": [], "allowed": ["J2"], "options": {"date_order": "dmy"}, "settings": {"trusted": ["PT-1"]},
    "feeds": [{"kind": "pressure", "path": {"absolute": "C:/old/p.csv", "relative": "data/p.csv"}}],
    "baseline": "2024-03-04T00:00:00/2024-03-05T00:00:00", "event": ""}"""
    chosen = inputs.from_text(text, str(tmp_path))
    assert Path(chosen.inp).exists() and chosen.feeds == (Feed("pressure", str(tmp_path / "data" / "p.csv")),)
    assert chosen.sensors == (Sensor("PT-1", "pressure", "J1", "bar", 12.5),) and chosen.settings.trusted == ("PT-1",)
    assert (chosen.baseline, chosen.event) == (Period(datetime(2024, 3, 4), datetime(2024, 3, 5)), None)


@pytest.mark.parametrize(
    ("hours", "baseline", "event"),
    [
        (72, "2024-03-04T00:00:00/2024-03-05T00:00:00", "2024-03-06T00:00:00/2024-03-07T00:00:00"),
        (4, "2024-03-04T00:00:00/2024-03-04T02:00:00", "2024-03-04T02:00:00/2024-03-04T04:00:00"),
        (1, "2024-03-04T00:00:00/2024-03-04T00:30:00", "2024-03-04T00:30:00/2024-03-04T01:00:00"),
    ],
)
def test_suggested_periods(hours, baseline, event):
    times = np.datetime64("2024-03-04T00:00:00") + 3600 * np.arange(hours)
    assert tuple(map(str, first_and_last_day(times))) == (baseline, event)


def test_a_year_is_drawn_as_daily_means_with_its_gaps():
    seconds = 300.0 * np.arange(365 * 288)
    seconds = seconds[(seconds < 100 * 86400) | (seconds >= 130 * 86400)]
    values = np.column_stack([seconds // 86400 + np.sin(2 * np.pi * seconds / 86400), np.full(len(seconds), np.nan)])
    x, y = thinned(seconds, values)
    assert len(x) == 336 and np.isnan(y[100, 0]) and np.isnan(y[:, 1]).all()
    np.testing.assert_allclose(np.delete(y[:, 0], 100), [*range(100), *range(130, 365)], atol=1e-9)


def test_picking_a_junction_again_brings_back_all_its_amrs(town):
    amrs = tuple(Sensor(tag, "demand", "J1", "L/h") for tag in "abc")
    gone = sensor_edits.unpick(Inputs(sensors=amrs), amrs)
    assert sensor_edits.pick(gone, town, "demand", ["J1"]) == Inputs(sensors=amrs)


def test_the_analysts_edits_stand_until_the_layer_changes(town):
    first = [Sensor(tag, "pressure", node) for tag, node in (("a", "J1"), ("b", "J2"), ("c", "J3"))]
    chosen = sites.follow(Inputs(), first)
    chosen = sensor_edits.unpick(sensor_edits.move(chosen, town, first[:1], "J9"), first[1:2])
    chosen = sites.follow(chosen, [*first[:2], Sensor("d", "pressure", "J3")])
    assert [(sensor.tag, sensor.element) for sensor in chosen.sensors] == [("a", "J9"), ("d", "J3")]
    chosen = sites.follow(chosen, [Sensor("a", "pressure", "J5"), Sensor("b", "pressure", "J6")])
    assert chosen.sensors == (Sensor("a", "pressure", "J5"),) and chosen.unpicked[0].element == "J6"
    assert inputs.from_text(inputs.to_text(chosen, ""), "") == chosen


def test_the_last_decision_holds_and_every_one_is_saved():
    draw, chosen = random.Random(1), Inputs()
    for _ in range(300):
        kind, place = draw.choice(["valve", "draw"]), draw.choice(["", "P1", "P=2", "P3"])
        text = f"{kind}={place}" if place else kind
        if (action := draw.random()) < 0.45:
            chosen = decisions.confirm(chosen, kind, place)
            assert text in chosen.settings.confirmed and not {text, kind} & set(chosen.settings.ruled_out)
        elif action < 0.9:
            chosen = decisions.rule_out(chosen, kind, [place] if place else [])
            assert text in chosen.settings.ruled_out and text not in chosen.settings.confirmed
        else:
            chosen = decisions.take_back(chosen, kind, confirmed=False)
            assert not any(each.startswith(kind) for each in chosen.settings.ruled_out)
        assert inputs.from_text(inputs.to_text(chosen, ""), "") == chosen
