"""Let several commands share a group of options."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any, get_type_hints


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each field of a dataclass parameter as an option, and pass the dataclass on."""
    groups: dict[str, Any] = {
        name: hint for name, hint in get_type_hints(command).items() if is_dataclass(hint)
    }
    members = {name: _parameters(group) for name, group in groups.items()}
    flat = [p for own in _parameters(command) for p in members.get(own.name, [own])]

    @functools.wraps(command)
    def wrapper(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{p.name: values.pop(p.name) for p in members[name]})
        command(**values)

    wrapper.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {p.name: p.annotation for p in flat}
    return wrapper


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    parameters = inspect.signature(function, eval_str=True).parameters.values()
    return [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in parameters]
