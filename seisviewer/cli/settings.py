"""Options made from the fields of a parameter dataclass."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar

from seisviewer.cli.options import number
from seisviewer.model.parameters import info_of

Settings = TypeVar("Settings")


def add_settings(parser: ArgumentParser, title: str, defaults: Any, flags: Mapping[str, str]) -> None:
    """`flags` gives the option for each field that has one. They are spelled out because scripts rely on them."""
    group = parser.add_argument_group(title)
    described = {field.name: info_of(field) for field in fields(defaults) if field.name in flags}
    for name, flag in flags.items():
        info, default = described[name], getattr(defaults, name)
        shown = default.replace(" ", "-") if info.choices else f"{default:g} {info.unit}".strip()
        about = f"{info.label}. {info.help} Default: {shown}.".replace("%", "%%")
        if info.choices:
            group.add_argument(flag, dest=name, choices=[each.replace(" ", "-") for each in info.choices], help=about)
        else:
            group.add_argument(
                flag, dest=name, type=number(type(default), info.low, info.high), metavar="N", help=about
            )


def with_settings(base: Settings, arguments: Namespace, flags: Mapping[str, str]) -> Settings:
    changes = {}
    untyped: Any = base
    for field in fields(untyped):
        if field.name in flags and (value := getattr(arguments, field.name)) is not None:
            changes[field.name] = {each.replace(" ", "-"): each for each in info_of(field).choices}.get(value, value)
    return replace(untyped, **changes)
