"""What the search keeps, takes back and frees between its rounds."""

import ast
import gc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from leak_cases import case_with, diagnosed, pipes, run
from leaklocator.estimator import causes, priors
from leaklocator.estimator.causes import diagnosis as rounds
from leaklocator.estimator.causes.conclusion import Conclusion
from leaklocator.estimator.causes.kinds import KINDS
from leaklocator.estimator.causes.kinds.leak import Leak
from leaklocator.estimator.causes.kinds.shut import Shut
from leaklocator.estimator.causes.kinds.valve import Valve
from leaklocator.estimator.causes.null_model import NullModel
from leaklocator.estimator.causes.search import exact, moves
from leaklocator.estimator.causes.search.averaging import average
from leaklocator.estimator.causes.search.hypothesis import Tabu
from leaklocator.estimator.causes.search.linear import Search
from leaklocator.estimator.heads.balanced import balanced_states
from leaklocator.simulation.simulate import Upset

[PIPE] = pipes(1)


@pytest.fixture(scope="module")
def case():
    return case_with((PIPE, 3.0))


@pytest.fixture(scope="module")
def diagnosis(case):
    return diagnosed(case)


def again(diagnosis, tabu=None):
    confirmed = [slot.confirmed for slot in diagnosis.search.fitted.slots]
    return Search(diagnosis.search.fit, diagnosis.search.rules, confirmed, tabu or Tabu())


def test_a_step_that_the_fit_refutes_is_taken_back(case):
    fit = diagnosed(case).search.fit
    [leak], before, heads = fit.causes, fit.posterior.log_evidence, [state.head.copy() for state in fit.states]
    assert rounds.refit(fit, [replace(leak, place=(leak.place + 40) % fit.network.link_count)]) is None
    assert fit.causes == (leak,) and fit.posterior.log_evidence == pytest.approx(before, abs=1e-6)
    assert np.array_equal([state.head for state in fit.states], heads)
    assert rounds.refit(fit, [leak.sized(1.2 * leak.size)]).causes[0].size == pytest.approx(leak.size, rel=0.02)


def test_the_tabu_list_bars_what_a_step_added_and_keeps_the_kinds_that_it_lost():
    span = range(2)
    tabu = Tabu().after([Leak(1, span), Shut(2, span)], [Valve(3, span), Shut(4, span)])
    assert tabu == Tabu(frozenset({("valve", 3), ("shut", 4)}), frozenset({"leak"}))


def test_refuted_steps_end_the_search_and_leave_the_analysts_rules_alone(monkeypatch):
    refused = []
    monkeypatch.setattr(rounds, "refit", lambda fit, causes: refused.append([cause.key for cause in causes]))
    found = diagnosed(case_with(upsets=[Upset("valve")], seed=3), ruled_out=("clock",))
    assert len(refused) >= 3 and len({tuple(each) for each in refused}) == len(refused)
    rules = found.search.rules
    assert [rule.text for rule in rules.ruled_out] == ["clock"] and not rules.confirmed
    assert not any(slot.confirmed for slot in found.best.slots)


def test_the_tabu_list_steers_the_search_and_changes_no_probability(diagnosis):
    best = again(diagnosis).best_for(diagnosis.search.fitted, 0)[0].cause.place
    free, steered = again(diagnosis), again(diagnosis, Tabu(frozenset({("leak", best)}), frozenset({"leak"})))
    assert steered.best_for(steered.fitted, 0)[0].cause.place != best == free.best_for(free.fitted, 0)[0].cause.place
    one, other = (average(search, search.fitted)[0][0] for search in (free, steered))
    assert one.chance == other.chance and np.array_equal(one.log_probability, other.log_probability)


def test_a_leak_that_the_search_must_keep_can_still_be_weak():
    quiet = diagnosed(case_with())
    fit = quiet.search.fit.assuming([Leak(20, quiet.search.fit.event, 1e-5, 0.5)], stiff=False)
    search = Search(fit, quiet.search.rules, [None], Tabu(kept=frozenset({"leak"})))
    kept = moves.improve(search)
    assert [cause.name for cause in kept.causes] == ["leak"] and average(search, kept)[0][0].chance < 0.5


def test_the_analysts_word_outranks_the_tabu_list(case):
    confirmed, link = diagnosed(case, confirmed=(f"leak={PIPE}",)), case.network.link_index[PIPE]
    search = again(confirmed, Tabu(frozenset({("leak", link)})))
    assert [cause.key for cause in moves.improve(search).causes] == [("leak", link)]


@pytest.mark.parametrize("move", [each for name, each in vars(moves).items() if name.startswith("with_")])
def test_a_move_changes_neither_its_hypothesis_nor_the_search(diagnosis, move):
    search = again(diagnosis)
    start = search.settle(search.fitted)

    def seen():
        return [scan.log.tolist() for each in (start, search.fitted) for scan in search.scans(each, 0)[1]]

    before = seen()
    assert [cause.name for cause in move(search, start).causes] == ["leak"] and seen() == before


def test_the_leading_pipes_are_solved_exactly(diagnosis):
    search, fit = again(diagnosis), diagnosis.search.fit
    refined = exact.refine(search, search.fitted, 0, batches=3)
    [leaks] = [offer for offer in refined.slots[0].offers if offer.kind is Leak]
    [scan] = search.scans(refined, 0, [leaks])[1]
    assert len(leaks.solved) > 2 and np.exp(scan.log[list(leaks.solved)] - scan.total).sum() > 0.95
    index, (cause, _) = next((at, each) for at, each in leaks.solved.items() if each[0].place != fit.causes[0].place)
    scene = fit.scene_with([cause])
    moved = fit.predict(scene, fit.solve(scene, fit.always, fit.states)) - fit.linear.predicted
    expected = search.null.effect_of(moved + search.fitted.slots[0].fitted_effect).white / cause.size
    assert np.linalg.norm(leaks.signature(index, cause.along).white - expected) < 1e-3 * np.linalg.norm(expected)


def test_the_heads_take_the_leak_from_where_the_fit_has_it(diagnosis):
    fit, leak = diagnosis.search.fit, diagnosis.marginals[0]
    elsewhere = replace(leak, cause=replace(leak.cause, place=(leak.cause.place + 40) % fit.network.link_count))
    heads = [[state.head for state in balanced_states(fit, Conclusion(leaks=(each,)))] for each in (leak, elsewhere)]
    assert np.array_equal(*heads)


def test_a_round_is_freed_without_the_garbage_collector(case):
    def count():
        return sum(isinstance(each, NullModel) for each in gc.get_objects())

    gc.collect()
    gc.disable()
    try:
        before = count()
        assert run(case).leaks and count() == before
    finally:
        gc.enable()


def test_no_module_but_its_own_names_a_kind():
    folder = Path(causes.__file__).parent
    general = [path for path in folder.parents[1].joinpath("estimator").rglob("*.py") if path.parent.name != "kinds"]
    imports = [node for path in general for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    names = {
        each.name
        for node in imports
        if isinstance(node, ast.ImportFrom) and "kinds" in (node.module or "")
        for each in node.names
    }
    assert "KINDS" in names and not names & {base.__name__ for kind in KINDS for base in kind.__mro__}
    files = {
        path.stem for path in (folder / "kinds").glob("*.py") if '    name = "' in path.read_text(encoding="utf-8")
    }
    assert files == {kind.name for kind in KINDS}


def test_each_error_of_the_fit_has_its_prior_in_the_table(diagnosis):
    terms = diagnosis.search.fit.linear.terms
    assert {name: term.prior for name, term in terms.items()} == {name: priors.ERRORS[name] for name in terms}
    assert set(priors.ERRORS) - set(terms) == {"rough", "guesses"}
