"""Numbers, times and dates as people and spreadsheets write them. Failures are `ValueError`s."""

import re
from datetime import UTC, datetime, timedelta

from jikkyo.formats.plain_text import fold

MAX_SECONDS = 1e6  # eleven days

_UNSIGNED = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)"
_NUMBER = re.compile(rf"[-+]?{_UNSIGNED}(?:[eE][-+]?[0-9]{{1,2}})?")
_GROUPED = re.compile(r"[0-9]{1,3}([,. '])[0-9]{3}(?:\1[0-9]{3})*(?!\1)[.,][0-9]+")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[, '][0-9]{3})+")
_CLOCK = re.compile(r"(?:([0-9]{1,4}):)?([0-9]{1,5}):([0-9]{1,2}(?:[.,][0-9]+)?)")
_UNITS = re.compile(
    rf"(?:([0-9]{{1,4}}) ?(?:h|時間) ?)?(?:([0-9]{{1,5}}) ?(?:m|min|分) ?)?"
    rf"(?:({_UNSIGNED}) ?(?:s|sec|秒))?"
)
_DATE = re.compile(
    r"([0-9]{4}) ?[-/.年] ?([0-9]{1,2}) ?[-/.月] ?([0-9]{1,2})(?: ?日)?"
    r"(?:[T ]?([0-9]{1,2}) ?[:時] ?([0-9]{1,2})(?: ?分)?"
    r"(?::? ?([0-9]{1,2}(?:[.,][0-9]+)?) ?秒?)? ?(Z|[-+][0-9]{2}(?::?[0-9]{2})?)?)?"
)
_COMPACT_DATE = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")


def parse_number(text: str) -> float:
    """A finite number. A lone comma is a decimal comma."""
    text = fold(text).replace("\u2212", "-")
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    if len(text) > 100 or not _NUMBER.fullmatch(text):
        raise ValueError(f"'{text}' is not a number")
    return float(text.replace(",", "."))


def parse_seconds(text: str, unit: float = 1.0) -> float:
    """Seconds from `83.5`, `83,5`, `1:23.5`, `0:01:23.500` or `1分23.5秒`.

    A bare number counts `unit` seconds.
    """
    total = parse_time(text, unit)
    if not 0 <= total <= MAX_SECONDS:
        raise ValueError(f"'{fold(text)}' is not between 0 and {MAX_SECONDS:,.0f} seconds")
    return total


def parse_time(text: str, unit: float = 1.0) -> float:
    """As `parse_seconds`, but of any size."""
    text = fold(text)
    if text and (parts := _CLOCK.fullmatch(text) or _UNITS.fullmatch(text)):
        hours, minutes, seconds = (parse_number(part or "0") for part in parts.groups())
        if ":" in text and (seconds >= 60 or (parts[1] and minutes >= 60)):
            raise ValueError(f"'{text}' has 60 or more minutes or seconds")
        return round(3600 * hours + 60 * minutes + seconds, 6)
    if unit < 1 and _THOUSANDS.fullmatch(text):  # nobody writes thousandths of a millisecond
        text = re.sub("[^0-9]", "", text)
    try:
        return parse_number(text) if unit == 1 else round(unit * parse_number(text), 6)
    except ValueError:
        raise ValueError(f"'{text}' is not seconds, mm:ss or hh:mm:ss.fff") from None


def has_clock(text: str) -> bool:
    """Whether a date comes with a time of day."""
    parts = _DATE.fullmatch(fold(text))
    return bool(parts and parts[4])


def parse_datetime(text: str) -> datetime:
    """A date, year first, with an optional time. One with an offset is returned in UTC."""
    text = fold(text)
    if compact := _COMPACT_DATE.fullmatch(text):
        text = "-".join(compact.groups())
    parts = _DATE.fullmatch(text)
    if not parts:
        raise ValueError(f"'{text}' is not a date with the year first, such as 2016-04-03 18:00")
    year, month, day, hour, minute = (int(part or 0) for part in parts.groups()[:5])
    try:
        # Broadcasters write one in the morning as 25:00 of the day before.
        clock = timedelta(hours=hour, minutes=minute, seconds=parse_number(parts[6] or "0"))
        if hour >= 48 or minute >= 60:
            raise ValueError
        moment = datetime(year, month, day) + clock
        if parts[7]:
            zone = datetime.fromisoformat(f"2000-01-01T00:00{parts[7]}").tzinfo
            moment = moment.replace(tzinfo=zone).astimezone(UTC).replace(tzinfo=None)
    except (ValueError, OverflowError):
        raise ValueError(f"'{text}' is not a date in the calendar") from None
    return moment
