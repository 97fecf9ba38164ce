"""Which readings a file marks as bad: by words, yes and no, or codes beside them, or by a code in their place."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping

import numpy as np

from ....errors import AmbiguousInput, Message, some_of
from ..words import IS_BAD, IS_GOOD, QUALITY, Words, words_of

_GOOD = Words(
    "good ok okay valid validated normal actual measured approved accepted verified provisional raw online pass "
    "passed success gut gültig io gemessen bon bonne valide validé mesuré réel bueno buena válido válida correcto "
    "correcta real medido buono buona misurato reale bom boa goed geldig dobry dobra poprawny dobrý platný god bra "
    "hyvä jó iyi geçerli bun хорош* норма* достоверно καλή 正常 良好 有效 有効 好 정상 양호"
)
_BAD = Words(
    "bad* invalid* fault* fail* err error* errore erro erreur uncertain* questionable suspect* doubtful poor offline "
    "comm comms timeout stale frozen missing estimated estimate substituted interpolated rejected overrange "
    "underrange overflow disconnected unreliable nan nok ko schlecht ungültig* gestört störung* fehler* unsicher "
    "ersatzwert geschätzt ausfall nio mauvais* douteu* incertain* défaut estimé malo mala mal dudos* incierto fallo "
    "falla erróne* estimad* cattiv* errat* guasto incert* dubbi* stimat* ruim mau falha duvidos* slecht ongeldig fout "
    "storing zły zła błąd błędny špatný neplatný chyba dålig dårlig fel huono rossz hibás kötü hatalı geçersiz плох* "
    "ошибк* недостовер* сомнит* отказ κακή 异常 異常 故障 无效 無效 無効 不良 欠測 坏 불량 오류 비정상 不好 不正常"
)
_NOT = Words("no not non nicht kein keine sin sem sans pas nessun senza geen niet nie не нет без 无 なし")
# A status may tell of the water and not of the reading, and a low pressure is just what we look for.
_STATE = Words("alarm high low hi lo hihi lolo warning leak on off open closed running stopped active auto")
_YES = Words("true yes y t x wahr ja vrai oui verdadero sí vero verdadeiro sim waar tak да истина 是")
_NO = Words("false no n f falsch nein faux non falso não onwaar nee nie нет ложь 否")
# Where nothing says what the codes mean, one that this share of the rows has is taken as good. Loggers mostly work.
_CLEAR_SHARE = 2 / 3
_NEVER_READINGS = (
    -999.0,
    -999.9,
    -999.99,
    -6999.0,
    -7999.0,
    -9999.0,
    -9999.9,
    -9999.99,
    -99999.0,
    -32768.0,
    9999.0,
    99999.0,
)
# The ends of a logger's range. These can be readings too, so they count as codes only far from the other readings.
_RANGE_ENDS = np.unique(
    [
        *(float(digit * whole + "." + digit * part) for digit in "89" for whole in range(2, 10) for part in range(5)),
        *((2.0**bits - less) / 10**part for bits in (15, 16, 31, 32) for less in (0, 1) for part in range(3)),
        *(6999.0, 7999.0, 888.9, 1e6, 1e9, 1e10),
    ]
)


def _word(text: str) -> bool | None:
    """Whether the text says that a reading is good; None if we do not know it."""
    words = words_of(text)
    is_denied = any(word in _NOT for word in words)
    if _BAD.in_(text):
        return is_denied and (words[0] not in _BAD or len(words) == 1)  # "No error", but not "Bad: not connected"
    return not is_denied if _GOOD.in_(text) else None


def are_verdicts(cells: Iterable[str], *, some_good: bool = False) -> bool:
    """Whether the cells of a column are words such as Good and Bad, or OPC's codes, whatever its header."""
    distinct = {cell for cell in cells if cell}
    if "192" in distinct and all(
        cell.isdecimal() and (int(cell[:9]) % 4 == 0 or len(distinct) < 4) for cell in distinct
    ):
        return len(distinct) < 12
    known = [cell for cell in distinct if len(cell) < 40 and not re.search(r"^\S*\d", cell) and _word(cell) is not None]
    return len(known) > len(distinct) / 2 and (not some_good or any(map(_word, known)))


def _number(text: str) -> int | None:
    if found := re.fullmatch(r"(?:0x|16#)([0-9a-f]+)|(-?\d+)(?:[.,]0*)?", text, re.IGNORECASE):
        return int(found[1], 16) if found[1] else int(found[2][:30])
    return None


def _known(header: str, texts: Collection[str]) -> dict[str, bool | None]:
    """What each text means by the header, by its words, or as one of OPC's codes."""
    yes_is_good = False if IS_BAD.in_(header) else True if IS_GOOD.in_(header) else None
    numbers = {text: number for text in texts if (number := _number(text)) is not None}
    is_opc_ua = any(0x40000000 <= number % 2**32 < 0xC0000000 for number in numbers.values())
    is_opc_da = "opc" in words_of(header) or any(number % 256 == 192 for number in numbers.values())

    def meaning(text: str) -> bool | None:
        if not text or text == "-":
            return True
        if text in numbers:
            number = numbers[text]
            if is_opc_ua:
                return number % 2**32 < 0x40000000
            if is_opc_da and any(numbers.values()):
                return 192 <= number % 256 < 220
            if yes_is_good is False:
                return number == 0
            return number in (1, -1) if yes_is_good and {1, -1} & {*numbers.values()} else None
        if _YES.is_all_of(text) or _NO.is_all_of(text):
            says_good = True if yes_is_good is None and QUALITY.in_(header) and len(text) > 1 else yes_is_good
            return None if says_good is None else _YES.is_all_of(text) == says_good
        verdict = _word(text)
        return True if verdict is None and _STATE.in_(text) and not QUALITY.in_(header) else verdict

    return {text: meaning(text) for text in texts}


def judge(
    where: str, header: str, counts: Mapping[str, int], good: Collection[str], variety: Callable[[Collection[str]], int]
) -> tuple[dict[str, bool], list[str]]:
    """Whether each text of a quality column marks a reading, and the texts for which that is an assumption.

    `counts` are of the readings with each text, and `variety` counts the distinct values that have some texts.
    """
    known = _known(header, counts)
    listed = {text.casefold() if _number(text) is None else _number(text) for text in good}
    chosen = {text: (text.casefold() if _number(text) is None else _number(text)) in listed for text in counts}
    if any(chosen.values()) and not (IS_BAD.in_(header) and None not in known.values()):
        return {text: is_good or not text for text, is_good in chosen.items()}, []
    unknown = sorted((text for text in counts if known[text] is None), key=lambda text: -counts[text])
    verdicts = {text: bool(verdict) for text, verdict in known.items()}
    possible = sum(count for text, count in counts.items() if known[text] is not False)
    if unknown and counts[unknown[0]] >= _CLEAR_SHARE * possible:
        # A logger that has failed repeats one value, so the code of a long failure does not pass for good.
        verdicts[unknown[0]] = variety(unknown[:1]) >= variety([t for t in counts if t != unknown[0]])
    if sum(count for text, count in counts.items() if verdicts[text]) < _CLEAR_SHARE * possible:
        remedy = Message("Set the codes that mean a good reading, or mark the column to be ignored.")
        template = "{where}: the codes {names} are not known. {remedy}"
        raise AmbiguousInput(template, where=where, names=some_of(unknown, 8), remedy=remedy, setting="good")
    return verdicts, unknown


def logger_codes(values: np.ndarray, stated: Collection[float]) -> np.ndarray | None:
    """Which of one sensor's values stand in place of a reading: -9999 and its like. None if none does."""
    if not stated and np.fmin.reduce(values, initial=0) > -88 and np.fmax.reduce(values, initial=0) < 888:
        return None
    is_code = np.isin(values, (*_NEVER_READINGS, *stated)) | (np.abs(values) > 1e15)
    distinct = np.unique(values[~is_code & ~np.isnan(values)])
    is_end = np.isin(np.abs(distinct), _RANGE_ENDS) & ((distinct < 0) | (distinct > 888))
    if is_end.any() and not is_end.all():
        low, high = distinct[~is_end][[0, -1]]
        margin = max(high - low, abs(high) / 4, abs(low) / 4)
        is_code |= np.isin(values, distinct[is_end & ((distinct < low - margin) | (distinct > high + margin))])
    return is_code if is_code.any() else None
