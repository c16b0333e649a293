"""The decorator of the functions that `fatigue_cli` exports."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ParamSpec, TypeVar, get_args, get_origin

from fatigue_cli.base.checks import UnknownKeyword, flag
from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.keywords import keeping_flags
from fatigue_cli.base.warnings import Notice
from fatigue_cli.options.declared import OPTIONS

P = ParamSpec("P")
R = TypeVar("R")
_CARD = "The material must be a Material, not {}. Get one from load_material()."
# The parameters that take one of our own objects, and the error for anything else.
_OBJECTS = {
    "material": _CARD,
    "materials": _CARD,
    "reading": '`reading` must be a ReadOptions, not {}. Write it like ReadOptions(separator="comma").',
}


def public(function: Callable[P, R]) -> Callable[P, R]:
    """Make a function refuse a wrong keyword or object by name, and add its shared options to its docstring.

    Its errors and warnings name keywords in place of flags, unless the command line or another public
    function calls it.
    """
    parameters = inspect.signature(function).parameters.values()
    own = [each.name for each in parameters if each.kind is not each.VAR_KEYWORD]
    unpacked = [kind for each in parameters if each.name not in own for kind in get_args(each.annotation)]
    shared = [name for kind in unpacked for name in kind.__annotations__]
    objects = {each.name: each.annotation for each in parameters if each.name in _OBJECTS}

    def reworded(text: str) -> str:
        from fatigue_cli.options.rewording import with_keywords, with_rows

        if not isinstance(text, Notice):
            return with_keywords(with_rows(text), own + shared)
        return Notice(
            text.code, with_keywords(with_rows(text, text.place), own + shared), with_rows(text.place)
        )

    @functools.wraps(function)
    def checked(*args: P.args, **keywords: P.kwargs) -> R:
        with keeping_flags() as from_python:
            try:
                result = call(*args, **keywords)
            except InputError as error:
                if from_python:
                    error.args = (reworded(str(error)),)
                raise
        return _for_python(result, reworded) if from_python else result

    def call(*args: P.args, **keywords: P.kwargs) -> R:
        for name in keywords.keys() - {*own, *shared}:
            if name not in OPTIONS:
                raise UnknownKeyword(
                    f"{function.__name__} has no keyword '{name}'. {suggestion(name, own + shared)}"
                )
            if keywords.pop(name) is not None:
                raise UnknownKeyword(f"{flag(name)} has no meaning for {function.__name__}. Leave it out.")
        for name, value in (*zip(own, args, strict=False), *keywords.items()):
            if name in objects:
                _check_object(name, value, objects[name])
        return function(*args, **keywords)

    lines = [f"    {name}: {about.help}" for name, about in OPTIONS.items() if name in shared]
    checked.__doc__ = "\n".join(
        [inspect.cleandoc(function.__doc__ or ""), *["", "Options:"] * bool(lines), *lines]
    )
    return checked


def _check_object(name: str, value: Any, annotation: Any) -> None:
    """Refuse a value that is not of the annotated type, such as a card's name in place of the card."""
    kinds = tuple(get_origin(kind) or kind for kind in get_args(annotation) or [annotation])
    values = [value]
    if Sequence in kinds:
        kinds = kinds[:1]
        if isinstance(value, list | tuple):
            values = list(value) or [None]
        elif isinstance(value, Iterable) and not isinstance(value, str | Mapping):
            return  # a look at a generator would use it up
    for each in values:
        if not isinstance(each, kinds):
            shown = repr(each) if isinstance(each, str | None) else f"a {type(each).__name__}"
            raise InputError(_OBJECTS[name].format(shown))


def _for_python(result: Any, reworded: Callable[[str], str]) -> Any:
    """A `Result` with its warnings reworded. Its rows keep their flags, as they may be stored."""
    if not hasattr(result, "overview"):
        return result
    from fatigue_cli.options.rewording import with_rows

    warnings = tuple(map(reworded, result.warnings))
    columns = result.columns
    if isinstance(messages := columns.get("message"), list):
        columns = {**columns, "message": [each and with_rows(each) for each in messages]}
    return replace(
        result, columns=columns, warnings=warnings, overview=_for_python(result.overview, reworded)
    )
