"""Inside QGIS: saving and opening setups, for tests that go on outside it."""

import shutil

import analyst
import processing
from analyst import answering, choose, click, idle, step
from leaklocator.formats.results.folders import write_results


def save(bench, path):
    with answering(path):
        step(bench, "Network")
        click(bench.setups.save)
        idle(bench)
    assert f"Saved {path.name}." in analyst.message()
    return path


def reopen(path):
    """In an empty project."""
    bench = analyst.fresh()
    with answering(path):
        step(bench, "Network")
        click(bench.setups.open)
    idle(bench)
    return bench


def arrange_the_example():
    """With much that only the project knows. Returns the folder of the setup and of each way's results."""
    bench, folder = analyst.example(), analyst.folder()
    click(bench.network.example_layers)
    idle(bench)
    bench.session.change(record=str(shutil.copy(bench.session.inputs.record, folder / "leaks.gpkg")))
    choose(step(bench, "Advanced").boxes["estimator"], "Hydraulic fit")
    analyst.type_in(bench.advanced.boxes["max_leaks"], "1")
    table = step(bench, "Sensors").table
    analyst.edit_cell(table, 0, "Elev. (m)", f"{table.rows[0].elevation or 40:.0f},5")
    analyst.click_cell(table, 2, "At")
    click(bench.sensors.remove)
    idle(bench)
    from leaklocator.ui.dock.state import decisions

    bench.session.set(decisions.rule_out(bench.session.inputs, "draw", []))
    second = analyst.run(bench).candidates[1].pipe_id
    bench.results.run.set_dry([second])  # as a mark that the record does not have
    write_results(analyst.run(bench), folder / "dock", gis=False)
    path = save(bench, folder / "town.ini")

    write_results(analyst.run(reopen(path)), folder / "reopened", gis=False)
    save(bench, folder / "again.ini")
    analyst.fresh()
    processing.run("leaklocator:locateleaks", {"SETUP": str(path), "FOLDER": str(folder / "processing")})
    return str(folder)


def arrange_a_case(inp, case, baseline, event):
    bench, folder = analyst.fresh(), analyst.folder()
    analyst.open_inp(bench, inp)
    for kind in ("Pressures", "Flows"):
        analyst.add_file(bench, kind, f"{case}/{kind.lower()}.csv")
    readings = step(bench, "Readings")
    for boxes, period in ((readings.baseline, baseline), (readings.event_period, event)):
        for box, time in zip((boxes.start, boxes.end), period.split("/")):
            analyst.type_in(box, time.replace("T", " "))
    choose(step(bench, "Advanced").boxes["estimator"], "Hydraulic fit")
    return str(save(bench, folder / "case.ini"))
