"""Errors and warnings, for one value or for some elements of an array.

A check takes a condition, a sentence with {} gaps, and the values for the gaps. The condition's
first axis counts the elements of the call. A value may be a plain one, an array that broadcasts
with the condition, or a function of the last index (a table's row label).
"""

import difflib
import re
from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from typing import Any, NamedTuple

import numpy as np

from xlpipe.cells import NUM, VALUE


class InputError(ValueError):
    """What a cell would show as an error. `code` is that error, such as "#NUM!"."""

    def __init__(self, message: str, code: str = VALUE) -> None:
        super().__init__(message)
        self.code = code

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, (str(self), self.code)


class RangeWarning(UserWarning):
    """The result is a number, but a doubtful one."""


class Finding(NamedTuple):
    """A check that failed, and where."""

    found: Any
    template: str
    values: Sequence[Any]

    def sentence(self, element: int | None = None) -> str:
        """The sentence for one element; by default, for the first that failed."""
        found = np.asarray(self.found)
        if element is None or found.ndim == 0 or len(found) == 1:
            at = np.unravel_index(found.argmax(), found.shape)
        else:
            at = (np.intp(element), *np.unravel_index(found[element].argmax(), found.shape[1:]))
        return self.template.format(*(_shown(value, found.shape, at) for value in self.values))

    def elements(self, count: int) -> np.ndarray:
        """Which of `count` elements failed."""
        found = np.atleast_1d(self.found)
        return np.broadcast_to(found.any(axis=tuple(range(1, found.ndim))), count)


def _shown(value: Any, shape: tuple[int, ...], at: tuple[Any, ...]) -> Any:
    if callable(value):
        return value(int(at[-1]))
    if isinstance(value, np.ndarray):
        if not shape:
            value = value.flat[0]
        else:
            value = (value if value.shape == shape else np.broadcast_to(value, shape))[at]
    return f"{value:.6g}" if isinstance(value, float) else value


class Rejection(InputError):
    """An InputError that knows which elements it is about, so the others can go on."""

    def __init__(self, finding: Finding, code: str) -> None:
        super().__init__(finding.sentence(), code)
        self.finding = finding

    def prefixed(self, prefix: Any) -> "Rejection":
        found, template, values = self.finding
        return Rejection(Finding(found, "{}" + template, (prefix, *values)), self.code)


def sentences_of(findings: Iterable[Finding]) -> tuple[str, ...]:
    """Each once, in their order."""
    return tuple(dict.fromkeys(finding.sentence() for finding in findings))


def require(holds: Any, template: str, *values: Any, code: str = NUM) -> None:
    """Fail wherever `holds` is false."""
    if holds is not True and (holds is False or not holds.all()):
        raise Rejection(Finding(np.logical_not(holds), template, values), code)


# The doubts of the call in progress. Whoever runs a function sets it and reports them.
doubts: ContextVar[list[Finding]] = ContextVar("doubts")


def caution(applies: Any, template: str, *values: Any) -> None:
    """Warn wherever `applies` is true."""
    if applies is True or (applies is not False and applies.any()):
        doubts.get().append(Finding(applies, template, values))


class _DoubtedNumber(float):
    doubts: tuple[str, ...] = ()


def doubted(value: Any, sentences: tuple[str, ...]) -> Any:
    """A number or a record that carries warnings, as its `doubts`.

    What is read from one cell is cached, so it cannot warn as it is read. The runner warns for it.
    """
    if not sentences:
        return value
    if hasattr(value, "_replace"):
        return value._replace(doubts=value.doubts + sentences)
    if isinstance(value, np.ndarray):
        caution_all(sentences)
        return value
    number = _DoubtedNumber(value)
    number.doubts = sentences
    return number


def doubts_of(value: Any) -> tuple[str, ...]:
    return getattr(value, "doubts", ())


def doubted_where(applies: Any, value: Any, template: str, *values: Any) -> Any:
    """As `caution`, for a reader. Arrays are read afresh in each call, so they warn at once."""
    if isinstance(applies, np.ndarray):
        caution(applies, template, *values)
        return value
    return doubted(value, (Finding(True, template, values).sentence(),)) if applies else value


def caution_all(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        caution(True, sentence.replace("{", "{{").replace("}", "}}"))


def withdraw(sentences: tuple[str, ...]) -> None:
    """Take back the warnings that an argument carried, where the call has no use for them."""
    if sentences:
        found = doubts.get()
        found[:] = [each for each in found if each.template not in sentences]


def quoted(text: str) -> str:
    text = text.replace("\n", " ")
    return '"' + (text if len(text) <= 60 else text[:57] + "...") + '"'


def listed(names: Iterable[str], joint: str = "or") -> str:
    *others, last = names
    return f"{', '.join(others)} {joint} {last}" if others else last


def _slips(typed: str, word: str) -> int:
    """How many letters were dropped, added, changed or swapped."""
    blocks = difflib.SequenceMatcher(None, typed, word, autojunk=False).get_matching_blocks()
    return max(len(typed), len(word)) - sum(block.size for block in blocks)


def is_misspelling(typed: str, name: str) -> bool:
    """Whether `typed` is a slip of the hand for `name`, and not just a name that is like it."""
    if typed[:1] != name[:1] or re.sub(r"\D", "", typed) != re.sub(r"\D", "", name):
        return False
    words = [re.split(r"[ -]", text) for text in (typed, name)]
    if len(words[0]) != len(words[1]):
        return _slips("".join(words[0]), "".join(words[1])) <= (len(name) > 7)
    return all(
        ours[:1] == theirs[:1] and _slips(ours, theirs) <= (len(theirs) > 3) + (len(theirs) > 8)
        for ours, theirs in zip(*words, strict=True)
    )


def unknown(text: str, what: str, known: Iterable[str], topic: str = "") -> InputError:
    """The error for a name that is not in a vocabulary, offering any that it misspells."""
    names = list(known)
    typed = text.casefold()
    nearest = [name for name in names if is_misspelling(typed, name.casefold())]
    nearest.sort(key=lambda name: _slips(typed, name.casefold()))
    nearest += [name for name in names if any(is_misspelling(typed, w) for w in name.split())]
    if nearest:
        cure = f"Did you mean {listed(map(quoted, list(dict.fromkeys(nearest))[:4]))}?"
    elif topic:
        cure = f'XLPIPE_LIST("{topic}") shows them all.'
    else:
        cure = f"Use {listed(map(quoted, names))}."
    return InputError(f"{quoted(text)} is not a known {what}. {cure}")


def warnings_by_row(findings: Iterable[Finding], count: int) -> np.ndarray:
    """The sentences about each of a table's rows, without the row's label in front."""
    texts = np.full(count, "", object)
    for found, template, values in findings:
        found = np.broadcast_to(found, (1, count))
        for row in np.flatnonzero(found):
            shown = ("" if callable(v) else _shown(v, found.shape, (0, row)) for v in values)
            texts[row] = f"{texts[row]} {template.format(*shown)}".strip()
    return texts
