"""The pin that stands for each kind of cause: round for the network, square for a sensor. Each differs in shape."""

from __future__ import annotations

_ROUND = "M12 31 4.6 19.5A10.5 10.5 0 1 1 19.4 19.5Z"
_SQUARE = "M12 31 8 22.5H1.5V1.5H22.5V22.5H16Z"
_FAULTY = "#c44e00"
_DIAL = "M12 5.5A6.5 6.5 0 1 0 12 18.5A6.5 6.5 0 1 0 12 5.5M12 8V12H15.5"
_BOW_TIE = "M6 8V16L18 8V16Z"

# Its colour, its outline, and the white lines on it, as SVG paths in a box of 24 by 32.
_PINS = {
    "valve": ("#7b3294", _ROUND, "M6.5 10V17L17.5 10V17ZM12 13.5V6M9 6H15"),  # with its handle
    "shut": ("#333333", _ROUND, _BOW_TIE),
    "draw": ("#00795a", _ROUND, "M12 5.5 8 12.2A4.4 4.4 0 1 0 16 12.2Z"),  # a drop
    "old_leak": ("#b2182b", _ROUND, "M8 6H16L8 18H16Z"),  # an hourglass
    "repair": ("#1f5fa8", _ROUND, "M6.5 12.5 10.5 16.5 17.5 8"),
    "source": ("#8c510a", _ROUND, "M12 5.5V18.5M8.5 9 12 5.5 15.5 9M8.5 15 12 18.5 15.5 15"),
    "timetable": ("#8c510a", _ROUND, "M5 9H9V15.5H15V9H19"),
    "disconnected": (_FAULTY, _SQUARE, "M4.5 12H9.5M9.5 7.5V16.5M14.5 7.5V16.5M14.5 12H19.5"),  # a broken line
    "stuck": (_FAULTY, _SQUARE, "M5 12H19"),
    "spiking": (_FAULTY, _SQUARE, "M4.5 17H9.5L12 6 14.5 17H19.5"),
    "drifting": (_FAULTY, _SQUARE, "M5 17.5 19 6.5"),
    "shifted": (_FAULTY, _SQUARE, "M5 7.5H12V16.5H19"),
    "clock": (_FAULTY, _SQUARE, _DIAL),
    "misplaced": (_FAULTY, _SQUARE, "M8.5 9A3.5 3.5 0 1 1 13.8 12Q12 13 12 14.5M12 18V18.2"),  # a question mark
    "reversed": (_FAULTY, _SQUARE, "M6 8.5H18L15 5.5M18 15.5H6L9 18.5"),
}
_OTHER = ("#333333", _ROUND, "M12 6V13.5M12 17.5V17.7")


def colour(kind: str) -> str:
    return _PINS.get(kind, _OTHER)[0]


def svg(kind: str) -> bytes:
    fill, outline, lines = _PINS.get(kind, _OTHER)
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64" viewBox="-4 0 32 32">'
        f'<path d="{outline}" fill="{fill}" stroke="#fff" stroke-width="1.4" stroke-linejoin="round"/>'
        f'<path d="{lines}" fill="none" stroke="#fff" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"/>'
        "</svg>"
    ).encode()
