"""The stages of a leak's life, by the names in the record's file."""

from ...errors import Message

STATUS_TITLES = {
    "suspected": Message("suspected"),
    "dry": Message("searched and dry"),
    "confirmed": Message("confirmed"),
    "repaired": Message("repaired"),
}
STATUSES = tuple(STATUS_TITLES)
