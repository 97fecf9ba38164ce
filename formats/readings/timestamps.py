"""Dates and times in their usual spellings, and periods typed as START/END."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from datetime import date, datetime, timedelta, timezone
from functools import lru_cache

import numpy as np

from ...errors import AmbiguousInput, InputError, Message, one_of
from ...estimator.model.readings import Period, Readings
from .options import DEFAULT_OPTIONS, ReadOptions
from .zones import ZONE_HOURS

_EPOCH = datetime(1970, 1, 1)
_DAY = 86400
_EXCEL_EPOCH = -25569  # days from 1970 to Excel's day 0
_ZONE = rf"(?:\s*({'|'.join(ZONE_HOURS)})\b)?(?:\s*([+-])(\d\d?)(?::?(\d\d))?(?![\d/.-]))?"
_CLOCK = re.compile(
    rf"(\d\d?)(?:[:.h]?(\d\d)(?:[:.]?(\d\d)([.,:]\d+)?)?)?(?:\s*([ap])\.?\s?m\b\.?)?(?:\s*(?:h|uhr)\b)?{_ZONE}", re.I
)
# Where the time of day starts: at "13:05", or else after a whole date, as in "4.3.2024 13.05" or "20240304T1305".
_CLOCK_STARTS = (
    re.compile(r"(?<!\d)(?=\d\d?:\d\d)"),
    re.compile(r"^(?:\d{8}[T _-]?|\w{1,4}[-/. ]+\w+[-/., ]+\d{1,4}\.?[T _,]+)(?=\d)"),
)
# The halves of the day, as the locales with a 12-hour clock write them: without dots, spaces or case.
_MORNING = "am a 上午 凌晨 早上 午前 오전 πμ ص صباحا قظ öö sa vorm vm dop de fm ap дп pg pagi"
_AFTERNOON = "pm p 下午 中午 晚上 午後 오후 μμ م مساء بظ ös ch nachm nm odp du em ip пп ptg petang"
_HALVES = {
    **dict.fromkeys(_MORNING.split(), "AM"),
    **dict.fromkeys(_AFTERNOON.split(), "PM"),
    **dict.fromkeys(("לפנה״צ", "ก่อนเที่ยง", "पूर्वाह्न"), "AM"),
    **dict.fromkeys(("אחה״צ", "หลังเที่ยง", "अपराह्न"), "PM"),
}
_HALF = "|".join(r"\.? ?".join(word) + r"\.?" for word in sorted(_HALVES, key=len, reverse=True))
_TIME = r"(?<![\d:])\d\d?[:.]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?(?![\d.:])"
_HALF_AFTER = re.compile(rf"(?P<time>{_TIME}) ?(?P<half>{_HALF})(?![^\W\d])(?! ?\d{{4}})", re.I)
_HALF_BEFORE = re.compile(rf"(?<![a-z])(?P<half>{_HALF})(?<![ .]a)(?<![ .]p) ?(?P<time>{_TIME})", re.I)
_INTERVAL_END = re.compile(r"(?<=\d:\d\d) ?[-–~] ?(\d\d?:\d\d)$")
_USUAL = re.compile(r"[\d\s:./,+TZ-]*(?:[AP]M)?", re.ASCII)
# How the months' names start in English, German, French, Spanish, Italian, Portuguese, Dutch, Romanian and Russian.
_MONTHS = (
    ("jan", "ene", "gen", "ian", "янв"),
    ("feb", "fev", "фев"),
    ("mar", "mrz", "mrt", "maa", "мар"),
    ("apr", "avr", "abr", "апр"),
    ("may", "mai", "mag", "mei", "маи", "мая"),
    ("jun", "juin", "giu", "iun", "июн"),
    ("jul", "juil", "lug", "iul", "июл"),
    ("aug", "aou", "ago", "авг"),
    ("sep", "set", "сен"),
    ("oct", "okt", "ott", "out", "окт"),
    ("nov", "noi", "ноя"),
    ("dec", "dez", "dic", "дек"),
)
_ORDER_NAMES = {
    "dmy": Message("day first (dmy)"),
    "mdy": Message("month first (mdy)"),
    "ymd": Message("year first (ymd)"),
}


def half_of_day(text: str) -> str | None:
    """ "AM" or "PM", if the text is that in some language."""
    return _HALVES.get(re.sub(r"[.\s]", "", text).lower())


def _in_english(text: str) -> str:
    """The text with its time of day as in "2:05 PM", from "下午2:05", "2:05 μ.μ." or "14時05分"."""
    if _USUAL.fullmatch(text):
        return text
    text = re.sub("[\u200e\u200f\u061c]", "", unicodedata.normalize("NFKC", text))
    text = re.sub(
        r"(\d) ?[時时시点] ?(\d\d) ?[分분](?: ?(\d\d) ?[秒초])?", lambda m: f"{m[1]}:{m[2]}:{m[3] or '00'}", text
    )
    found = _HALF_AFTER.search(text) or _HALF_BEFORE.search(text)
    if found is None or int(re.split("[:.]", found["time"])[0]) > 12:
        return text
    return f"{text[: found.start()]} {found['time']} {half_of_day(found['half'])} {text[found.end() :]}".strip()


@lru_cache(maxsize=4096)
def _clock(text: str) -> tuple[float, float, str] | None:
    """Seconds after midnight, the UTC offset (NaN if there is none), and the text that follows."""
    found = _CLOCK.match(text)
    if not found:
        return None
    hour, minute, second = (int(found[group] or 0) for group in (1, 2, 3))
    fraction, half, zone, sign = found[4], found[5], found[6], found[7]
    if hour > (12 if half else 24) or minute > 59 or second > 60:
        return None
    if half:
        hour = hour % 12 + (12 if half in "pP" else 0)
    offset = ZONE_HOURS[zone.lower()] * 3600.0 if zone else np.nan
    if sign:
        offset = (int(found[8]) * 3600 + int(found[9] or 0) * 60) * (-1 if sign == "-" else 1)
    if abs(offset) > 15 * 3600:
        return None
    rounding = bool(fraction) and fraction[1] >= "5"
    return hour * 3600 + minute * 60 + second + rounding, offset, text[found.end() :]


def _split(text: str) -> tuple[str, float, float]:
    """The date's text (empty if the time is unreadable), the seconds after midnight, and the UTC offset."""
    day, _, last = text.partition(" ")
    if len(last) in (5, 8) and last[2] == ":" and ":" not in day and (clock := _clock(last)) and not clock[2]:
        return day, clock[0], clock[1]  # the usual form, for a fifth of the work
    text = _in_english(text)
    for pattern in _CLOCK_STARTS:
        if start := pattern.search(text):
            if text.isdigit() and len(text) in (10, 13):
                break
            clock = _clock(text[start.end() :])
            return (text[: start.end()] + " " + clock[2], clock[0], clock[1]) if clock else ("", 0, np.nan)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and 25_000 < int(text[:5]) < 80_000:  # Excel's count of days
        return "1970-01-01", round((float(text.replace(",", ".")) + _EXCEL_EPOCH) * _DAY), np.nan
    if re.fullmatch(r"1\d{9}(\.\d+|\d{3})?", text):  # Unix time, in seconds or milliseconds
        return "1970-01-01", round(float(text[:10] + "." + text[10:].lstrip(".") + "0")), 0
    if re.fullmatch(r"20\d{8}", text) and int(text[8:]) <= 24:
        return text[:8], int(text[8:]) * 3600, np.nan
    return text, 0, np.nan


@lru_cache(maxsize=4096)
def _days(text: str) -> dict[str, int]:
    """Days since 1970 under each order in which the text is a date. The key is "" if its form fixes the order."""
    plain = _plain(re.sub(r"[A-Z][a-z]+/[A-Z][a-z]\w+", "", text))  # less a time zone's name
    numbers = re.findall(r"\d+", plain)
    words = re.findall(r"[a-zа-я]{3,}", plain)
    months = _months(text)
    if len(numbers) == 1 and len(numbers[0]) == 8 and not words:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if len(numbers) == 2 and months:
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        forms = {"": (year, months[-1], day)}
    elif len(numbers) != 3 or len(words) > 1:  # one word may be the weekday
        return {}
    elif len(numbers[0]) == 4:
        forms = {"": (numbers[0], numbers[1], numbers[2])}
    else:
        first, second, third = numbers
        forms = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    days = {}
    for order, (year, month, day) in forms.items():
        if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2:
            full_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)
            try:
                if 1900 < full_year < 2200:
                    days[order] = (date(full_year, int(month), int(day)) - _EPOCH.date()).days
            except ValueError:
                continue
    return days


def is_date(text: str) -> bool:
    """Whether the text is a date, with or without a time, and not a plain number that might count days or seconds."""
    return not re.fullmatch(r"[\d.,]{0,7}|\d+[.,]\d+", text) and bool(_days(_split(text)[0]))


def is_day_count(text: str) -> bool:
    """Whether the text is a number that could be Excel's or Unix's form of a date."""
    return not is_date(text) and bool(_days(_split(text)[0]))


def without_ends(texts: list[str]) -> list[str]:
    """The starts of intervals such as "13:00-14:00". Unlike an offset from UTC, the end changes from row to row."""
    ends = {found[1] for text in texts[:100] if (found := _INTERVAL_END.search(text))}
    return [_INTERVAL_END.sub("", text) for text in texts] if len(ends) > 2 else texts


def is_time_of_day(text: str) -> bool:
    text = _INTERVAL_END.sub("", text)
    return bool(re.match(r"\d\d?[:h]\d\d|\d\d?\s*[ap]m", _in_english(text), re.I)) and time_of_day(text) is not None


def time_of_day(text: str) -> tuple[float, float] | None:
    """Seconds after midnight and the UTC offset (NaN if none) of a cell in a column of times without dates."""
    if re.fullmatch(r"0[.,]\d{3,}|0[.,][257]5?", text):  # Excel's fraction of a day
        return round(float(text.replace(",", ".")) * _DAY), np.nan
    clock = _clock(re.sub(r"^(?:18|19)\d\d-\d\d-\d\d[T ]", "", _in_english(text)))  # Excel's day 0 may stand in front
    return None if clock is None or clock[2].strip() else clock[:2]


class WrittenTimes:
    """Texts that may be dates, with or without times, before the order of day and month is settled."""

    def __init__(self, texts: Sequence[str]) -> None:
        dates, seconds, offsets = zip(*map(_split, texts)) if len(texts) else ((), (), ())
        self._days = {text: _days(text) for text in dict.fromkeys(dates)}
        numbers = {text: number for number, text in enumerate(self._days)}
        self._day = np.array([numbers[text] for text in dates], int)
        self.is_date = np.array([bool(days) for days in self._days.values()], bool)[self._day]
        self.clock = np.array(seconds, float)  # s after the date's midnight
        self.offsets = np.array(offsets, float)  # s ahead of UTC; NaN if there is none

    def seconds(self, name: str, date_order: str | None) -> tuple[np.ndarray, str, list[str]]:
        """Clock times as seconds since 1970 (NaN if unreadable), the date order if it mattered, and warnings."""
        order, warnings = _date_order({text.strip(" T"): days for text, days in self._days.items()}, name, date_order)
        day = np.array([days.get("", days.get(order, np.nan)) for days in self._days.values()], float)
        return day[self._day] * _DAY + self.clock, order, warnings

    def unread_words(self) -> tuple[list[str], list[str]]:
        """Words in the times that were not understood: those that differ within a day, and those like a time zone."""
        of_day: dict[tuple[str, ...], set[str]] = {}
        zones: dict[str, None] = {}
        for text in (text for text, days in self._days.items() if days):
            words = " ".join(re.findall(r"[^\W\d_T]+", text)).lower()
            of_day.setdefault((*re.findall(r"\d+", text), *_months(text)), set()).add(words)
            if last := re.search(r"\d[\sT]+[\[(]?([A-Z]{1,4}T|[A-Z][a-z]+/[\w/]+)[\])]?\s*$", text):
                zones.update({} if _months(last[1]) or last[1] == "SAT" else {last[1]: None})
        return sorted(next((words for words in of_day.values() if len(words - {""}) > 1), ())), list(zones)


def _months(text: str) -> list[str]:
    words = re.findall(r"[a-zа-я]{3,}", _plain(text))
    return [str(month) for word in words for month, names in enumerate(_MONTHS, 1) if word.startswith(names)]


def _plain(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).lower()


def _date_order(dates: dict[str, dict[str, int]], name: str, chosen: str | None) -> tuple[str, list[str]]:
    dates = {text: days for text, days in dates.items() if days and "" not in days}
    if not dates:
        return "", []
    possible = [order for order in _ORDER_NAMES if all(order in days for days in dates.values())]
    if chosen in possible:
        return chosen, []
    if not possible:
        misfit = [next(text for text, days in dates.items() if order not in days) for order in ("mdy", "dmy")]
        template = "{name} has both '{one}' and '{other}'. Write all its dates in one order."
        raise InputError(template, name=name, one=misfit[0], other=misfit[1])
    under = {order: [days[order] for days in dates.values()] for order in possible}
    span = {order: max(days) - min(days) for order, days in under.items()}
    if "dmy" in possible and all(re.search(r"\d\. ?\d+\. ?\d", text) for text in dates):
        possible = ["dmy"]  # nobody writes the month first with dots
    if "ymd" in possible and any(span[order] <= span["ymd"] for order in possible if order != "ymd"):
        possible.remove("ymd")
    example = next((text for text, days in dates.items() if len({days[order] for order in possible}) > 1), None)
    if example is None:
        return possible[0], []
    unbroken = [order for order in possible if len(set(under[order])) == span[order] + 1 >= 3]
    if len(unbroken) == 1:
        order = unbroken[0]
        template = (
            "{name}: dates such as {example} were read {order}, because only then do the days follow one another. If "
            "that is wrong, set the date order."
        )
        return order, [Message(template, name=name, example=example, order=_ORDER_NAMES[order])]
    ways = one_of(f"{_EPOCH + timedelta(dates[example][order]):%Y-%m-%d} ({order})" for order in possible)
    remedy = Message("Set the date order to say whether the day or the month is first.")
    template = "{name}: the date {example} may be {ways}. {remedy}"
    raise AmbiguousInput(template, name=name, example=example, ways=ways, remedy=remedy, setting="date_order")


def parse_period(text: str, *, readings: Readings | None = None, options: ReadOptions = DEFAULT_OPTIONS) -> Period:
    """The period written as START/END. A time with a UTC offset is put on the clock of the `readings`."""
    ends = text.split("/")
    if len(ends) == 6:  # the dates have slashes of their own
        ends = ["/".join(ends[:3]), "/".join(ends[3:])]
    ends = [end.strip() for end in ends]
    if len(ends) == 2 and all(map(is_date, ends)):
        written = WrittenTimes(ends)
        seconds = written.seconds(Message("The period {text}", text=text), options.date_order)[0]
        return Period(*(_local(*end, text, readings, options) for end in zip(seconds, written.offsets)))
    template = "Cannot read the period '{text}'. Write it as START/END: 2024-03-04T00:00/2024-03-05T00:00."
    raise InputError(template, text=text)


def _local(seconds: float, offset: float, text: str, readings: Readings | None, options: ReadOptions) -> datetime:
    written = _EPOCH + timedelta(seconds=seconds)
    if np.isnan(offset):
        return written
    if zone := options.zone():
        return written.replace(tzinfo=timezone(timedelta(seconds=offset))).astimezone(zone).replace(tzinfo=None)
    if readings is not None and readings.utc_offset is not None:
        utc = readings.times.astype(np.int64) - readings.utc_offset
        nearest = np.abs(utc - (seconds - offset)).argmin()
        return written + timedelta(seconds=float(readings.utc_offset[nearest] - offset))
    if offset == 0:
        remedy = Message("Set their time zone, or give the period on their clock, without an offset.")
        template = "The period {text} is in UTC, but the readings do not say which clock they are on. {remedy}"
        raise AmbiguousInput(template, text=text, remedy=remedy, setting="time_zone")
    return written  # an offset of its own marks a time as local already
