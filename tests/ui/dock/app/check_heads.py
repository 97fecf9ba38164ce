"""The views of flows and of doubt, and the finding that comes before the heads."""

import analyst
import small_town
from analyst import choose, click, idle, notes, project, step
from check_main_job import colours
from driver import wait_for


def _shown(layer):
    return project.layerTreeRoot().findLayer(layer).isVisible()


def test_the_flows_and_the_doubt_each_have_a_view():
    bench = small_town.solved()
    result = analyst.run(bench)
    run, network = bench.results.run, result.network
    (links,) = run.layers("links")
    assert not _shown(links)
    choose(bench.results.views, "Flow and velocity")
    assert _shown(links) and not _shown(run.nodes)
    flows = {each["link_id"]: each["flow_lps"] for each in links.getFeatures()}
    assert all(abs(flows[name] - 1000 * flow) < 1e-3 for name, flow in zip(network.link_ids, result.flows.mean(axis=0)))
    assert len(set(colours(links, "link_id").values())) > 2
    choose(bench.results.views, "Uncertainty of the head (m)")
    assert _shown(run.nodes) and not _shown(links)
    doubt = colours(run.nodes, "node_id")
    assert doubt[network.node_ids[result.head_sd.argmax()]] != doubt[network.node_ids[result.head_sd.argmin()]]


def test_the_finding_shows_while_the_filter_runs():
    bench = small_town.solved()
    before, page = bench.results.run, step(bench, "Advanced")
    choose(page.boxes["estimator"], "UKF-AW-GSI")
    click(page.boxes["as_published"])
    analyst.type_in(page.boxes["iterations"], "1000")
    idle(bench)
    click(bench.run)
    wait_for(lambda: bench.early.notes)
    assert small_town.LEAKY in bench.early.notes[0].links or small_town.LEAKY in notes(bench.early)
    assert bench.early.isVisible() and bench.results.run is before
    click(bench.cancel)
    idle(bench)
    assert not bench.early.notes and bench.results.run is before
