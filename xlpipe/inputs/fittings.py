"""The `k` argument: a number, or a list such as "entrance; 4 x elbow 90; Cv 120; 0.15"."""

import re
from typing import Any

from xlpipe.catalog.fittings import ANGLES, fitting, is_bend, lacks_angle
from xlpipe.catalog.sizes import inches_of
from xlpipe.hydraulics import GRAVITY
from xlpipe.hydraulics.fittings import (
    KV_PER_CV,
    AddedLength,
    EquivalentLength,
    Fittings,
    Orifice,
    RatedLoss,
    RatedValve,
)
from xlpipe.inputs import units
from xlpipe.inputs.kinds import Kind, zero_or_more
from xlpipe.inputs.size_changes import CHANGE, read_size_change
from xlpipe.inputs.text import BLANKS, NUMBER, split_number
from xlpipe.problems import InputError, doubted, doubts_of, quoted, require

_FLAGS = re.VERBOSE | re.IGNORECASE | re.ASCII
_SEPARATOR = re.compile(r";|, |(?<=[a-z]{2}),|(?<![\d.][eE])\+| and | & ", re.IGNORECASE)
# A number before one of these describes the fitting, and is no count: "3 way valve Kv 10".
_PARTS = r"(?:way|port|piece|row|pass|mesh|stage|plate|speed|lb)\b"
_PIECES = r"(?:off|nos?\.?|nr\.?|pcs?\.?|ea\.?)"
_COUNT_FIRST = re.compile(
    rf"(?:qty[ .:]*)?(\d+)(?: ?[x*] ?(?! ?10\^)| ?{_PIECES} (?:of )?)(.+)", re.IGNORECASE
)
_COUNT_LAST = re.compile(
    rf"(.*[a-z].*?)(?: [x*] ?(\d+)| \(? ?(?:qty[ .:]*(\d+)|x(\d+)|(\d+) ?(?:x|{_PIECES})) ?\)?)",
    re.IGNORECASE,
)
_BARE_FIRST = re.compile(
    r"(\d+)(?: (?!deg|d\b)(?=[a-z])|[ -](?=[\d.]+[ °ds'-]))(.+)", re.IGNORECASE
)
_BRACKETED = re.compile(r"(.*[a-z].*?) ?\((\d+)\)", re.IGNORECASE)

_NUMBER_WORDS = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
_OTHER_COUNTS: list[tuple[re.Pattern[str], Any]] = [
    (re.compile(rf"^(\d+)(?: - ?|-(?=[a-z]{{4}}))(?!deg|{_PARTS})", re.I), r"\1 "),
    (re.compile(r"^\((\d+)\) ?(?:x )?"), r"\1 x "),
    (re.compile(r"^(.*[a-z]{2}s) ?[:=] ?(\d+)$", re.I), r"\1 (\2)"),
    (
        re.compile(rf"^({'|'.join(_NUMBER_WORDS)}) (?!{_PARTS})", re.I),
        lambda word: f"{_NUMBER_WORDS.index(word[1].casefold()) + 1} x ",
    ),
]
# The trade's short names for elbows: "90s", "LR 90", "45°".
_ANGLE_ALONE = re.compile(r"[LS]R (45|90)°?('?s)?|(45|90)(°|'?s|°? [LS]Rs?)", re.I)
_NEVER_COUNTS = (45, 90, 180)
_ANGLE_APART = re.compile(r"\b(elbow|bend|ell)s?, (45|90|180) ?(°|deg\w*)? ?([,;+]|$)", re.I)
_COUNT_APART = re.compile(r"[a-z][^,;+]*, ([2-9]|[1-9]\d+) ?(?=, |[;+]|$)", re.I)

# A label may stand before a figure: "strainer Kv 100".
_LABEL = rf"(?:(?:\d+[\ -]?{_PARTS}\ )?[a-z][a-z\ /-]*?[\ :]+)??"
_RATED = re.compile(rf"{_LABEL}(?:([ck])vs?[\ =:]*({NUMBER}) | ({NUMBER})\ ?([ck])vs?)", _FLAGS)
_DIAMETERS = re.compile(rf"l/d[\ =:]*({NUMBER}) | ({NUMBER})\ ?l/d", _FLAGS)
_PLAIN = re.compile(rf"(?:{_LABEL}(?:k|zeta|ζ)([\ =:]*))?({NUMBER})", _FLAGS)
_LENGTH_WORDS = r"(?:l_?eq?|(?:equivalent|equiv\.?|eq\.?)(?:\ (?:pipe\ )?length)?(?:\ of)?)"
_LENGTH = re.compile(
    rf"{_LABEL}{_LENGTH_WORDS}[\ =:]*([-\d.].*) | ([\d.].*)\ {_LENGTH_WORDS}", _FLAGS
)
_LOSS = re.compile(rf"{_LABEL}([-\d.].*?)(?:\ at\ |\ ?@\ ?)([-\d.].*)", _FLAGS)
_PLATE = r"(?:restriction\ )?orifice(?:\ plate)?"
_ORIFICE = re.compile(
    rf"{_PLATE}\ (?:bore\ |d\ ?=\ ?|Ø\ ?)?([-\d.].*) | ([\d.].*)\ {_PLATE}", _FLAGS
)

# NFPA 13's K-factors, US and metric. The first are unlikely as loss coefficients.
_SPRINKLERS = frozenset({5.6, 11.2, 16.8, 19.6, 22.4, 25.2, 57, 80, 115, 160, 161, 200, 240, 360})
_PERHAPS_SPRINKLERS = frozenset({2.8, 4.2, 8, 14, 28})


def _number(text: str, commas_group: bool = False) -> float:
    value = split_number(text, commas_group)[0] or 0.0
    require(value >= 0, "{} must not be negative.", value)
    return value


def _coefficient(text: str, gap: str | None, k: float) -> Fittings:
    """`gap` is what stands between a K and its number. A sprinkler's is written with none."""
    cure = "Give a sprinkler in the K-factor column of a network's nodes."
    if (gap == "" and k in _SPRINKLERS) or re.search("sprinkler|nozzle", text, re.IGNORECASE):
        raise InputError(
            f"{quoted(text)} is a sprinkler's K-factor, which is no loss coefficient. {cure} "
            f"For a loss coefficient write {k:g} alone."
        )
    is_doubtful = gap is not None and k in (_SPRINKLERS if gap else _PERHAPS_SPRINKLERS)
    doubt = (
        f"{quoted(text)} is taken as a loss coefficient, which a sprinkler's K-factor is not. "
        f"{cure} To confirm it, write {k:g} alone."
    )
    return doubted(Fittings(k), (doubt,) * is_doubtful)


def _rated_loss(text: str, loss_text: str, flow_text: str) -> Fittings:
    if not (split_number(loss_text, True)[1] and split_number(flow_text, True)[1]):
        raise InputError(f'{quoted(text)} needs both units, as in "35 kPa at 10 L/s".')
    loss, loss_measure = units.read_quantity(loss_text, units.LENGTH, units.PRESSURE)
    flow, flow_measure = units.read_quantity(flow_text, units.FLOW, units.MASS_FLOW)
    require(loss >= 0 and flow > 0, "{} needs a loss and a flow above zero.", quoted(text))
    is_pressure, is_mass = loss_measure is units.PRESSURE, flow_measure is units.MASS_FLOW
    if is_mass and not is_pressure:
        raise InputError(f'{quoted(text)}: beside a mass flow give a pressure, "35 kPa at 2 kg/s".')
    rated = RatedLoss(
        float(loss) * (1.0 if is_pressure else GRAVITY), float(flow), is_pressure, is_mass
    )
    return doubted(Fittings.of(rated), doubts_of(flow))


def _by_figures(text: str) -> Fittings | None:
    """An item that carries its own figures; None for a name."""
    text = re.sub(r" ?\(([a-zζ][^()]*)\)$", r" \1", text.removesuffix(" each"), flags=re.I).strip()
    if match := _PLAIN.fullmatch(text):
        return _coefficient(text, match[1], _number(match[2]))
    if match := _DIAMETERS.fullmatch(text):
        return Fittings.of(EquivalentLength(_number(match[1] or match[2])))
    if match := _RATED.fullmatch(text):
        is_cv = (match[1] or match[4]) in "cC"
        rating = _number(match[2] or match[3], commas_group=is_cv)
        require(rating > 0, "{} is a shut valve, which passes no flow.", quoted(text))
        return Fittings.of(RatedValve(rating * (KV_PER_CV if is_cv else 1.0)))
    if (match := _LENGTH.fullmatch(text)) and _is_quantity(length := match[1] or match[2]):
        metres = zero_or_more(*units.read_quantity(length, units.LENGTH))
        return Fittings.of(AddedLength(float(metres)))
    if (match := _LOSS.fullmatch(text)) and _is_quantity(match[1]) and not CHANGE.search(text):
        return _rated_loss(text, match[1], match[2])
    if (match := _ORIFICE.fullmatch(text)) and _is_quantity(match[1] or match[2], not match[1]):
        bore = units.read_quantity(match[1] or match[2], units.LENGTH)[0]
        require(0 < bore < 10, '{} needs a bore and its unit: "orifice 40 mm".', quoted(text))
        return Fittings.of(Orifice(float(bore)))
    return None


def _is_quantity(text: str, needs_unit: bool = False) -> bool:
    """Whether it is one number and its unit, with no count before it."""
    number, unit = split_number(text, commas_group=True)
    return number is not None and (units.is_unit(unit) if unit else not needs_unit)


def _single(text: str) -> Fittings:
    if (found := _by_figures(text)) is not None:
        return found
    if _ANGLE_ALONE.fullmatch(text):
        return fitting(re.sub("'?s$", "", text) + " elbow")
    if change := read_size_change(text):
        return Fittings.of(change)
    if text[0].isdigit() and _is_quantity(text):
        raise InputError(
            f'{quoted(text)} is no loss coefficient. Write a length as "Le 10 m", and a pressure '
            'drop with its flow, as "35 kPa at 10 L/s".'
        )
    return fitting(text)


def _count_or_angle(text: str, number: int, name: str) -> Fittings:
    """A whole number beside a name, with no sign of which it is."""
    if number in _NEVER_COUNTS and not lacks_angle(name):
        return fitting(text)
    if not (lacks_angle(name) and number >= 10):
        doubt = f'{quoted(text)} is taken as a count, and not as a size. Write "{number} x {name}".'
        may_be_size = number >= 15 and inches_of(number) and not re.search(r"s\b", name)
        return doubted(_single(name).times(number), (doubt,) * bool(may_be_size))
    is_plural = re.search(r"(elbow|bend|ell)s\b", name, re.IGNORECASE)
    both = f'Write "{number} x {name}" or "{name.removesuffix("s")} {number} deg".'
    if number in _NEVER_COUNTS and not (is_plural and text[0].isdigit()):
        return fitting(f"{name} {number}°")
    if is_plural and number not in _NEVER_COUNTS:
        return fitting(name).times(number)
    if number not in ANGLES:
        doubt = f"{quoted(text)} is taken as a count, and not as an angle. {both}"
        return doubted(fitting(name).times(number), (doubt,))
    if not is_plural and text[0].isdigit() and "bend" in name.casefold():
        doubt = f"{quoted(text)} is taken as an angle, and not as a count. {both}"
        return doubted(fitting(f"{name} {number}°"), (doubt,))
    raise InputError(f"{quoted(text)} could be a count or an angle. {both}")


def _item(text: str) -> Fittings:
    if (found := _by_figures(text)) is not None:
        return found
    for pattern, spelled in _OTHER_COUNTS:
        text = pattern.sub(spelled, text)
    is_change = CHANGE.search(text)
    # The 6 of "6 x 4 reducer" is a size.
    if (first := _COUNT_FIRST.fullmatch(text)) and not (is_change and _is_one_size(first[2])):
        doubt = f'{quoted(text)} is taken as a K of {first[2]}. For bends write "{text} elbow".'
        return doubted(
            _single(first[2]).times(int(first[1])), (doubt,) * (first[2] in ("45", "90"))
        )
    if not is_change and (last := _COUNT_LAST.fullmatch(text)):
        name, count = filter(None, last.groups())
        return _single(name).times(int(count))
    if bare := _BRACKETED.fullmatch(text):
        return _count_or_angle(text, int(bare[2]), bare[1])
    if (bare := _BARE_FIRST.fullmatch(text)) and _is_counted(text, bare[2]):
        return _count_or_angle(text, int(bare[1]), bare[2])
    return _single(text)


def _is_one_size(text: str) -> bool:
    return bool(re.match(r"[\d.]", text)) and not re.search(r"[\d\"nm] ?x ?\d| to |from ", text)


def _is_counted(text: str, name: str) -> bool:
    """Whether a leading whole number is no part of a size or a quantity."""
    if name[0].isdigit():
        return is_bend(name) or bool(_ANGLE_ALONE.fullmatch(name)) or _by_figures(name) is not None
    return not (
        re.match(rf"(x|to|mm|in|inch)\b|{_PARTS}", name, re.IGNORECASE) or _is_quantity(text)
    )


def _read_fittings(text: str) -> Fittings | None:
    if split_number(text)[1] == "":
        return None
    if apart := _ANGLE_APART.search(text):
        raise InputError(f'{quoted(apart[0])} is a list of two. Write "{apart[1]} {apart[2]}".')
    total = Fittings()
    for piece in map(str.strip, _SEPARATOR.split(text)):
        if piece not in BLANKS and piece.casefold() not in ("none", "nil"):
            total = total.plus(_item(piece))
    if apart := _COUNT_APART.search(text):
        doubt = (
            f"{quoted(apart[0])} is taken as a fitting and a K of {apart[1]}. For a count write "
            f'"{apart[1]} x" before the fitting; to confirm the K, part them with ";".'
        )
        return doubted(total, (doubt,))
    return total


FITTINGS = Kind(
    (units.NUMBER,),
    lambda value, measure: Fittings(zero_or_more(value, measure)),
    _read_fittings,
    line_break="; ",
)
