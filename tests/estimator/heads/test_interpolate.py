"""The published chain as a whole: the filters against filterpy, and every estimator on awkward networks."""

from dataclasses import replace

import numpy as np
import pytest
from grid_town import instant_of, read_town, town_inp
from leaklocator.errors import Cancelled
from leaklocator.estimator import threads
from leaklocator.estimator.heads import interpolate as chain
from leaklocator.estimator.heads import patches
from leaklocator.estimator.heads.graph import split_zones
from leaklocator.estimator.heads.interpolate import interpolate
from leaklocator.estimator.heads.lcsm import lcsm_scores
from leaklocator.estimator.settings import Settings
from leaklocator.formats.inp.reader import read_inp
from textbook_filter import textbook_filter

FILTERS = [Settings(name, as_published=True) for name in ("ukf-gsi", "ukf-aw-gsi")]
ALL = [Settings("gsi"), Settings("aw-gsi"), *FILTERS]
# A pumped zone with a tank, a zone below a PRV, an open valve, a check valve, parallel pipes and a closed pipe.
ZONES = """
[JUNCTIONS]
U1 0 1\nU2 0 2\nU3 0 1\nD1 0 0\nD2 0 2\nD3 0 1\nV1 0 1\nV2 0 0.5
[TANKS]
T 100 3 0 6 10 0
[PIPES]
u1 U1 U2 300 100 100\nu2 U2 U3 300 100 100\nu3 U3 T 300 100 100\ntwin U1 U2 400 80 100
d1 D1 D2 300 80 100\nd2 D2 D3 300 80 100\nshut D3 U3 50 100 100 0 Closed\ncheck V1 V2 100 80 100 0 CV
[PUMPS]
pump J3 U1 HEAD lift
[CURVES]
lift 6 28
[VALVES]
prv J20 D1 100 PRV 40\nopen J30 V1 100 TCV 0
"""


def label(settings):
    return settings.estimator


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    network = read_town(tmp_path_factory.mktemp("town"), town_inp(49))
    return network, instant_of(network)[0], *instant_of(network, leak=("J12", 0.002))


@pytest.fixture(scope="module")
def zoned(tmp_path_factory):
    return read_town(tmp_path_factory.mktemp("zoned"), town_inp(49, extra=ZONES))


@pytest.mark.parametrize("settings", FILTERS, ids=label)
def test_the_filter_agrees_with_filterpy(zoned, monkeypatch, settings):
    instants = [instant_of(zoned)[0]]
    ours = interpolate(zoned, instants, instants, settings)
    start = interpolate(zoned, instants, instants, Settings("aw-gsi"))
    monkeypatch.setattr(chain, "run_filter", textbook_filter)
    textbook = interpolate(zoned, instants, instants, settings)
    assert np.abs(ours.heads - start.heads).max() > 0.05
    assert ours.heads == pytest.approx(textbook.heads, abs=1e-5)
    assert ours.convergence == pytest.approx(textbook.convergence, abs=1e-5)


def assert_insensitive(network, before, after, settings):
    random = np.random.default_rng(0)
    nudged = [
        [replace(each, head=each.head + random.choice([-1e-9, 1e-9], len(each.head)))] for each in (before, after)
    ]
    heads = interpolate(network, [before], [after], settings).heads
    assert np.abs(interpolate(network, *nudged, settings).heads - heads).max() < 1e-5


@pytest.mark.parametrize("settings", ALL, ids=label)
def test_a_nanometre_moves_no_head(zoned, settings):
    assert_insensitive(zoned, instant_of(zoned)[0], instant_of(zoned, leak=("J12", 0.002))[0], settings)


@pytest.mark.parametrize("name", ["modena.inp", "Balerma.inp", "Net3.inp", "NYT.inp"])
def test_public_networks_are_stable(shared, name):
    network = read_inp(shared / "networks" / name)
    instant, _ = instant_of(network, gauge_every=min(25, network.node_count // 6), amr_every=11)
    assert_insensitive(network, instant, instant, FILTERS[1])


def test_a_flatter_network_gives_the_same_heads_in_proportion(town):
    network, before, after, _ = town
    flat = replace(network, length=network.length / 20)
    lowered = [[replace(each, head=80 + (each.head - 80) / 20)] for each in (before, after)]
    heads = interpolate(network, [before], [after], FILTERS[1]).heads
    assert 20 * (interpolate(flat, *lowered, FILTERS[1]).heads - 80) == pytest.approx(heads - 80, abs=0.01)


@pytest.mark.parametrize("settings", ALL, ids=label)
def test_nothing_is_interpolated_across_a_pump_a_prv_or_a_closed_pipe(zoned, settings):
    instant, truth = instant_of(zoned)
    outside = np.array([name[0] in "UDT" for name in zoned.node_ids])
    raised = replace(instant, head=instant.head + 7 * outside, boundary_head=instant.boundary_head + 7)
    heads, other = (interpolate(zoned, [each], [each], settings).heads[0] for each in (instant, raised))
    assert other == pytest.approx(heads + 7 * outside, abs=1e-6)
    assert np.abs(heads - truth).max() < 10  # the zones lie 20 m and more apart
    assert heads[zoned.node_index["V1"]] == pytest.approx(heads[zoned.node_index["J30"]], abs=0.1)


@pytest.mark.parametrize("settings", ALL, ids=label)
def test_links_may_close_between_baseline_and_event(zoned, settings):
    before, (after, truth) = instant_of(zoned)[0], instant_of(zoned, closed=["pump", "twin"])
    found, alone = interpolate(zoned, [before], [after], settings), interpolate(zoned, [after], [after], settings)
    pumped = np.array([name[0] == "U" for name in zoned.node_ids])
    assert found.heads[0, pumped] == pytest.approx(alone.heads[0, pumped], abs=1e-6)
    assert np.abs(found.heads - truth).max() < 4


def test_parallel_pipes_act_as_one_that_carries_both_flows(tmp_path):
    network = read_town(tmp_path, town_inp(49, extra="[PIPES]\nx J0 J48 900 80 60\ny J48 J0 900 80 60"))
    instant, _ = instant_of(network)
    names = np.array(network.link_ids)
    single = replace(network, roughness=np.select([names == "x", names == "y"], [119, 1], network.roughness))
    heads, other = (interpolate(each, [instant], [instant], FILTERS[1]).heads for each in (network, single))
    assert heads == pytest.approx(other, abs=0.001)


@pytest.mark.parametrize("settings", [ALL[0], ALL[1], FILTERS[1]], ids=label)
def test_a_gap_in_one_period_does_not_look_like_a_leak(town, settings):
    network, instant, *_ = town
    gaps = replace(instant, head=instant.head.copy(), demand=instant.demand.copy())
    gaps.head[9], gaps.demand[8] = np.nan, np.nan
    found = interpolate(network, [instant, gaps, instant], [gaps, instant, instant], settings)
    assert found.heads == pytest.approx(found.baseline_heads, abs=1e-6)
    assert np.abs(found.heads[0] - found.heads[2]).max() > 0.005


@pytest.mark.parametrize("settings", ALL, ids=label)
@pytest.mark.parametrize("gauge_every, amr_every", [(1, 2), (1000, 0)])
def test_a_gauge_at_every_node_or_at_nearly_none(town, settings, gauge_every, amr_every):
    instant, truth = instant_of(town[0], gauge_every=gauge_every, amr_every=amr_every)
    heads = interpolate(town[0], [instant], [instant], settings).heads[0]
    known = ~np.isnan(instant.head)
    assert np.isfinite(heads).all() and heads[known] == pytest.approx(truth[known], abs=0.01)


def test_without_a_baseline_each_instant_is_interpolated_as_a_baseline_is(town):
    network, instant, *_ = town
    alone, paired = (interpolate(network, before, [instant], FILTERS[1]) for before in ([], [instant]))
    assert (alone.heads == paired.baseline_heads).all() and not len(alone.baseline_heads)


def test_a_part_without_any_known_head_stays_empty(zoned):
    instant = instant_of(zoned, gauge_every=1000)[0]
    instant.boundary_head[:] = instant.head[:3] = np.nan
    heads = interpolate(zoned, [instant], [instant], FILTERS[1]).heads[0]
    assert np.array(zoned.node_ids)[np.isnan(heads)].tolist() == ["D1", "D2", "D3"]


@pytest.mark.parametrize("process, measurement", [(1e-9, 1e3), (1e6, 1e-12), (1e-12, 1e-12)])
def test_extreme_noise_settings_still_give_heads(zoned, process, measurement):
    instants = [instant_of(zoned)[0]]
    settings = Settings(process_noise=process, measurement_noise=measurement, iterations=20, weight_interval=1)
    found = interpolate(zoned, instants, instants, settings)
    assert np.isfinite(found.heads).all() and found.convergence.shape == (20,)


def test_shuffling_the_files_rows_changes_no_digit(town, tmp_path):
    random, sections = np.random.default_rng(0), []
    for section in town_inp(49).split("[")[1:]:
        title, *rows = section.splitlines()
        sections += ["[" + title, *(rows if title == "PATTERNS]" else random.permutation(rows))]
    networks = town[0], read_town(tmp_path, "\n".join(sections))
    heads = [interpolate(each, [instant_of(each)[0]], [town[2]], FILTERS[1]).heads for each in networks]
    assert (heads[0] == heads[1]).all()


def test_the_number_of_threads_changes_no_digit(town, monkeypatch):
    network, before, after, _ = town
    found = []
    monkeypatch.setattr("leaklocator.estimator.heads.interpolate._WORTH_THREADS", 0)
    for count in (1, 3):
        monkeypatch.setattr(threads, "worker_count", lambda count=count: count)
        found.append(interpolate(network, [before] * 3, [after, before, after], FILTERS[1]).heads)
    assert (found[0] == found[1]).all()


def test_a_run_can_be_cancelled_while_it_filters(town):
    def cancel(fraction, stage):
        if stage == "Filtering" and fraction > 0.2:
            raise Cancelled

    with pytest.raises(Cancelled):
        interpolate(town[0], [town[1]], [town[2]], Settings(iterations=100_000), cancel)


def test_the_large_network_form_keeps_the_heads_and_the_hot_spot(tmp_path, monkeypatch):
    network = read_town(tmp_path, town_inp(400))
    instants = [[instant_of(network, leak=leak, gauge_every=23, amr_every=19)[0]] for leak in (None, ("J130", 0.004))]
    exact = interpolate(network, *instants, FILTERS[1])
    monkeypatch.setattr(patches, "LARGEST_EXACT", 300)
    monkeypatch.setattr(patches, "CORE_SIZE", 110)
    large = interpolate(network, *instants, FILTERS[1])
    assert not exact.findings and large.findings[0].kind == "large_zone"
    assert 0 < rms(large.heads - exact.heads) < 0.02
    zone = np.zeros(network.node_count, int), np.array([True])
    scores = [lcsm_scores(each.baseline_heads, each.heads, *zone) for each in (exact, large)]
    assert scores[0].argmax() == scores[1].argmax()


def test_every_node_is_in_one_core_with_its_neighbours_around_it(tmp_path):
    network = read_town(tmp_path, town_inp(2000))
    [zone] = split_zones(network, np.ones(network.link_count, bool))
    cut = patches.cut_into_patches(zone)
    assert (sum(patch.core.astype(int) for patch in cut) == 1).all()
    for patch in cut:
        touching = patch.core[zone.start] | patch.core[zone.end]
        assert patch.covers[zone.start[touching]].all() and patch.covers[zone.end[touching]].all()
        assert patch.covers.sum() < zone.size / 3
