"""A message is English text that can be said again in another language."""

import copy
import pickle
from pathlib import Path

import pytest
from leaklocator.errors import AmbiguousInput, InputError, Message, joined, one_of, some_of, translated

WORDS = {
    "{name} has {count:,} of {what}.": "{what}: {count} en {name}.",
    "{names} and {count} more": "{names} y {count} más",
    "tank": "depósito",
}


def tr(text):
    return WORDS.get(text, text)


def sample():
    return Message("{name} has {count:,} of {what}.", name=Path("{0}.csv"), count=1204, what=Message("tank"))


def test_it_is_its_english():
    assert sample() == translated(sample(), str) == "{0}.csv has 1,204 of tank."


def test_messages_within_it_are_translated_and_names_are_not():
    assert translated(sample(), tr) == "depósito: 1204 en {0}.csv."
    assert translated(some_of(["tank", Message("tank"), "c", "d"], 2), tr) == "tank, depósito y 2 más"
    assert translated("tank", tr) == translated(OSError("tank"), tr) == "tank"


def test_joining_keeps_each_part():
    both = joined([Message("tank"), "", InputError(sample())], "; ")
    assert both == "tank; {0}.csv has 1,204 of tank."
    assert translated(both, tr) == "depósito; depósito: 1204 en {0}.csv."
    assert joined([]) == some_of([]) == ""


def test_names_can_be_filled_in_later():
    message = Message("{what}: {names}.", what=Message("tank"), names="").naming("abcdefg")
    assert translated(message, tr) == "depósito: a, b, c, d, e y 2 más."


def test_choices():
    assert (one_of("a"), one_of("abc")) == ("a", "a or b or c")


def test_any_error_that_is_made_of_a_message_keeps_it():
    assert translated(Message("({cause})", cause=OSError(Message("tank"))), tr) == "(depósito)"


@pytest.mark.parametrize("again", [copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_a_copy_can_still_be_translated(again):
    for said in (sample(), InputError(sample(), nodes=["a"])):
        assert str(again(said)) == sample() and translated(again(said), tr) == translated(sample(), tr)


def test_an_error_takes_a_template_or_finished_text():
    error = AmbiguousInput("{names} and {count} more", names="a", count=2, setting="sheet")
    assert (str(error), translated(error, tr), error.setting) == ("a and 2 more", "a y 2 más", "sheet")
    assert str(InputError("No {such} key {")) == translated(InputError("No {such} key {"), tr) == "No {such} key {"
