"""The ways in which a whole number is said."""

from jikkyo.text.numerals import to_kanji

LARGEST = 999

_ENGLISH = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_ENGLISH_TENS = "- - twenty thirty forty fifty sixty seventy eighty ninety"
_GERMAN = (
    "null eins zwei drei vier fünf sechs sieben acht neun zehn elf zwölf dreizehn vierzehn "
    "fünfzehn sechzehn siebzehn achtzehn neunzehn"
)
_GERMAN_TENS = "- - zwanzig dreißig vierzig fünfzig sechzig siebzig achtzig neunzig"


def spellings(language: str, number: int) -> list[str]:
    """The words for a number up to LARGEST. A language that is not known here has none."""
    match language.partition("-")[0]:
        case "en":
            return _english(number)
        case "de":
            return _german(number)
        case "ja":
            return [to_kanji(str(number))] if number else ["零", "ゼロ"]
    return []


def _english(number: int) -> list[str]:
    ones, (hundreds, rest) = _ENGLISH.split(), divmod(number, 100)
    if number < 20:
        return [ones[number]]
    if not hundreds:
        tens = _ENGLISH_TENS.split()[number // 10]
        return [f"{tens} {ones[number % 10]}" if number % 10 else tens]
    heads = [f"{ones[hundreds]} hundred", *(("a hundred", "hundred") if hundreds == 1 else ())]
    if not rest:
        return heads
    (tail,) = _english(rest)
    short = f"{ones[hundreds]} {'oh ' * (rest < 10)}{tail}"  # one forty-five
    return [*(f"{head} {link}{tail}" for head in heads for link in ("and ", "")), short]


def _german(number: int) -> list[str]:
    ones, (hundreds, rest) = _GERMAN.split(), divmod(number, 100)
    stems = ["", "ein", *ones[2:10]]
    if number < 20:
        return [ones[number]]
    if not hundreds:
        return [
            f"{stems[number % 10]}{'und' * bool(number % 10)}{_GERMAN_TENS.split()[number // 10]}"
        ]
    tail = _german(rest)[0] if rest else ""
    return [f"{stem}hundert{tail}" for stem in (stems[hundreds], *[""] * (hundreds == 1))]
