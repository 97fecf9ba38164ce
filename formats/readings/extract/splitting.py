"""Splitting a column of values into series: by its tags in a long table, and by unit where its rows have several."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ....errors import Message
from .. import account as why
from ..account import Account
from ..headers import quantities_in, split_unit, unit_within
from ..layout.layout import OTHER, Layout
from ..layout.long_columns import may_name_series
from ..series import Series, Stamps
from ..timestamps import is_time_of_day, time_of_day
from ..words import CHANNEL, ELEMENT
from .cells import Coded, texts_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class _Group:
    """The rows of one tag."""

    names: tuple[str, ...]  # in the columns of tags; none in a wide table
    aliases: tuple[str, ...]
    rows: np.ndarray | slice
    stamps: Stamps


class Splitter:
    def __init__(self, body: pd.DataFrame, layout: Layout, stamps: Stamps, account: Account) -> None:
        self._layout = layout
        is_long = "tag" in layout.roles
        self._groups = _groups(body, layout, stamps, account) if is_long else [_Group((), (), slice(None), stamps)]

    def series(
        self, column: int, values: np.ndarray, unit: str, units: Coded | None, *, is_forced: bool
    ) -> list[Series]:
        """`unit` is the whole column's, and `units` are its rows' own. One that `is_forced` overrides the tags' too."""
        header = self._layout.name(column)
        hour = (
            time_of_day(re.split(" ?[-–~]", header)[0])
            if "tag" in self._layout.roles and is_time_of_day(header)
            else None
        )
        is_one_of_several = len(self._layout.having("value")) > 1 and hour is None
        series = []
        for group in self._groups:
            stamps, own = group.stamps, values[group.rows]
            if hour is not None:
                stamps = Stamps(stamps.seconds + int(hour[0]), stamps.offsets)
            if group.names:
                name = split_unit(group.names[0])[0]
                rest = [*group.names[1:], *[split_unit(header)[0]] * is_one_of_several]
                in_tag = next(filter(None, (unit_within(each)[1] for each in group.names)), "")
                tag, stated = " ".join([name, *rest]), unit if is_forced else in_tag or unit
                logger, measure = name if rest else "", " ".join(rest) or header
            else:
                tag, stated, logger, measure = split_unit(header)[0], unit, "", ""
            for spelt, rows in _by_unit(units, group.rows, own):
                part = stamps if isinstance(rows, slice) else Stamps(stamps.seconds[rows], stamps.offsets[rows])
                series.append(Series(tag, spelt or stated, part, own[rows], group.aliases, logger, measure))
        return series


def _by_unit(units: Coded | None, rows: np.ndarray | slice, values: np.ndarray) -> list[tuple[str, np.ndarray | slice]]:
    """Each unit among the rows, and which of them have it. A row that states none has that of the row before."""
    if units is None:
        return [("", slice(None))]
    codes, texts = units[0][rows], units[1]
    is_stated = np.array([bool(text) for text in texts])[codes] & ~np.isnan(values)
    used = np.unique(codes[is_stated])
    if len(used) < 2:
        return [(texts[used[0]] if len(used) else "", slice(None))]
    codes = codes[np.maximum.accumulate(np.where(is_stated, np.arange(len(codes)), is_stated.argmax()))]
    return [(texts[code], np.flatnonzero(codes == code)) for code in used]


def _groups(body: pd.DataFrame, layout: Layout, stamps: Stamps, account: Account) -> list[_Group]:
    """In the order in which their tags first appear."""
    tags = [texts_of(body[column]) for column in layout.having("tag")]
    keys = tags[0][0] + 1
    for coded in tags[1:]:
        keys = _combined(keys, coded[0])
    others = {
        c: texts_of(body[c]) for c in layout.having(OTHER) if layout.heading.cells(c) and may_name_series(layout, c)
    }
    for column, coded in list(others.items()):
        finer = _combined(keys, coded[0])
        if finer.max() + 1 > len(np.unique(keys)) and _tells_apart(layout.name(column), coded, keys, finer, stamps):
            keys, layout.roles[column], account.columns[column].role = finer, "tag", "tag"
            tags.append(others.pop(column))
    order = np.argsort(keys.astype(np.min_scalar_type(keys.max())), kind="stable")
    groups, shared = [], stamps
    has_offsets = not np.isnan(stamps.offsets).all()
    for rows in np.split(order, np.cumsum(np.bincount(keys))[:-1]):
        names = tuple(texts[codes[rows[0]]] for codes, texts in tags) if len(rows) else ("",)
        if not names[0]:
            account.leave_out(why.NO_TAG, len(rows), *(Message("row {row}", row=row) for row in body.index[rows[:3]]))
            continue
        seconds, offsets = stamps.seconds[rows], stamps.offsets[rows if has_offsets else slice(len(rows))]
        is_same = np.array_equal(seconds, shared.seconds)
        if not is_same or (has_offsets and not np.array_equal(offsets, shared.offsets, equal_nan=True)):
            shared = Stamps(seconds, offsets)
        own = [
            (c, texts[codes[rows[0]]]) for c, (codes, texts) in others.items() if (codes[rows] == codes[rows[0]]).all()
        ]
        # A short number, as of a district or a channel, may be some node's ID by chance.
        aliases = [text for c, text in own if not re.fullmatch(r"\d{0,3}", text) or ELEMENT.in_(layout.name(c))]
        aliases += [name for name in names[1:] if not re.fullmatch(r"\d{0,3}", name)]
        groups.append(_Group(tuple(filter(None, names)), tuple(filter(None, aliases)), rows, shared))
    return groups


def _combined(keys: np.ndarray, codes: np.ndarray) -> np.ndarray:
    import pandas as pd

    return pd.factorize(keys.astype(np.int64) * (int(codes.max()) + 2) + codes + 1)[0]


def _tells_apart(header: str, coded: Coded, keys: np.ndarray, finer: np.ndarray, stamps: Stamps) -> bool:
    """Whether a column that differs within a tag is its channel: by its words, or as it explains repeated times."""
    import pandas as pd

    if CHANNEL.in_(header) or (len(coded[1]) < 50 and any(map(quantities_in, coded[1]))):
        return True
    time = pd.factorize(stamps.seconds)[0]
    before, after = (len(time) - _combined(each, time).max() - 1 for each in (keys, finer))
    return bool(before > len(time) / 10 and after < before / 2 and finer.max() < len(time) / 2)
