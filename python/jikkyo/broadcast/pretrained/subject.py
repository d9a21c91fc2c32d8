"""What a broadcast is: its language and its sport, as given or as found from the speech."""

import logging
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import AnyPath
from jikkyo.situation.model import SituationModel, built_in_model
from jikkyo.sport.cues.identification import by_topic, other_sport, sports_with_cues
from jikkyo.sport.rules import Sport, load_sport

log = logging.getLogger(__name__)

NO_SPORT = "none"
_SURE_LANGUAGE = 0.8


class Subject:
    """`sport` is a name, a rules file or `none`. A learnt `situation` model brings both."""

    def __init__(
        self, sport: AnyPath | None, language: str | None, situation: SituationModel | None
    ) -> None:
        self._learnt, self._wants_sport = situation, str(sport) != NO_SPORT
        self.sport: Sport | None = load_sport(str(sport)) if sport and self._wants_sport else None
        self.language = language.lower().replace("_", "-").partition("-")[0] if language else None
        self._is_given = self.sport is not None or situation is not None
        self.notes: dict[str, str] = {}  # the guesses, for the page, by what each is about
        if situation:
            self.sport, self.language = situation.sport, situation.language
        elif self.language or self.sport:
            self._check_cues()

    @property
    def is_open(self) -> bool:
        """Whether the sport is still to be found."""
        return self._wants_sport and self.sport is None

    def situation_model(self) -> SituationModel | None:
        if self._learnt or not (self.sport and self.language):
            return self._learnt
        return built_in_model(self.sport, self.language)

    def check_language(self, known: Sequence[str], model: str) -> None:
        if self.language and self.language not in known:
            cause = f"{model} does not know the language '{self.language}'."
            raise InputError(f"{cause} It knows: {', '.join(sorted(known))}.")

    def find_language(self, windows: Iterable[Mapping[str, float]]) -> str:
        """From Whisper's probabilities for each of some windows, taken until one language leads."""
        if self.language:
            return self.language
        totals: Counter[str] = Counter()
        for count, chances in enumerate(windows, 1):
            totals.update(chances)
            ((self.language, total),) = totals.most_common(1)
            if total > 1 + _SURE_LANGUAGE and total / count > _SURE_LANGUAGE:
                break
        if self._wants_sport and total / count < _SURE_LANGUAGE:
            # Noise and chants come out as any language, which is no reason to refuse a recording.
            codes = [code for _, code in sports_with_cues(None, self.sport)]
            self.language = max(codes, key=totals.__getitem__)
            total = totals[self.language]
        assert self.language
        guess = f"The language was taken to be '{self.language}' ({total / count:.0%} sure)."
        self.report("language", f"{guess} --language overrides it.", total / count < _SURE_LANGUAGE)
        self._check_cues()
        return self.language

    def find_sport(self, texts: Sequence[str]) -> None:
        """More text may change a guess. A sport that was given stays, with a warning if need be."""
        if not self._wants_sport or self._learnt:
            return
        if self._is_given and self.sport:
            if other := other_sport(texts, self.sport, self.language or ""):
                cause = f"The talk seems to be of {other.name}, but --sport is {self.sport.name}."
                self.report("sport", cause, True)
            return
        found = by_topic(texts, sports_with_cues(self.language))
        if found and found[0] is not self.sport:
            self.sport = found[0]
            self.report(
                "sport", f"The sport was taken to be {self.sport.name}. --sport overrides it."
            )

    def give_up_sport(self) -> None:
        note = "The words do not tell the sport, so no game is followed. Give --sport."
        self.report("sport", note, True)

    def _check_cues(self) -> None:
        try:
            if self._wants_sport:
                sports_with_cues(self.language, self.sport)
        except InputError as error:
            raise InputError(
                f"{error.cause.partition(';')[0]}. Give another --language, or a rules file with "
                f"such cues as --sport, or `--sport {NO_SPORT}` for captions alone."
            ) from None

    def report(self, subject: str, note: str, is_warning: bool = False) -> None:
        log.log(logging.WARNING if is_warning else logging.INFO, "%s", note)
        self.notes[subject] = note
