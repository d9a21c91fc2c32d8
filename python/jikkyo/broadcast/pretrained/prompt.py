"""The text that Whisper takes for what was said just before, and whose words it then favours."""

import logging
import re
from collections.abc import Callable, Sequence

from jikkyo.formats.roster import Player
from jikkyo.sport.rules import Sport

log = logging.getLogger(__name__)


def make_prompt(
    sport: Sport | None, language: str, roster: Sequence[Player], fits: Callable[[str], bool]
) -> str:
    """The roster's names, as many as fit, and then the rules' `prompt` or else their terms."""
    spaced = sport.language(language).spaces if sport else language not in ("ja", "zh")
    comma, stop = (", ", ". ") if spaced else ("、", "。")
    sample = sport.language(language).prompt if sport else ""
    sample = sample if spaced else sample.replace(" ", "")
    if sport and not sample:
        terms = list(sport.terms(language))
        while terms and not fits(2 * comma.join(terms)):  # half is left for the names
            terms.pop()
        sample = comma.join(terms) + stop * bool(terms)

    def with_names(names: Sequence[str]) -> str:
        return (comma.join(names) + stop * bool(names) + sample).strip()

    names = list(dict.fromkeys(player.name for player in roster))
    if not fits(with_names(names)):  # the family name is the one that is called
        names = list(dict.fromkeys(re.split("[ ・=]", name)[-spaced] for name in names))
    count = next((n for n in range(len(names), 0, -1) if fits(with_names(names[:n]))), 0)
    if count < len(names):
        log.info("the prompt holds %d of %d names; others are matched by sound", count, len(names))
    return with_names(names[:count])
