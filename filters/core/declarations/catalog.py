"""Finding the filters: every class with a `title` in the menu's folders is one."""

from __future__ import annotations

import importlib
import pkgutil

from gossan.filters.core.execution.filter import Filter

MENUS = (
    "data",
    "variography",
    "estimation",
    "simulation",
    "domains",
    "anisotropy",
    "coordinates",
    "results",
)


def all_filters() -> list[type[Filter]]:
    """Return every filter class, in the order of the menus."""
    found = []
    for menu in MENUS:
        package = importlib.import_module(f"gossan.filters.{menu}")
        for entry in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
            for value in vars(importlib.import_module(entry.name)).values():
                is_filter = isinstance(value, type) and issubclass(value, Filter)
                if is_filter and value.__module__ == entry.name and vars(value).get("title"):
                    found.append(value)
    return found


def script_name(filter_class: type[Filter]) -> str:
    """Return the filter's name in scripts and state files."""
    return f"Gossan{filter_class.title.replace(' ', '')}"


def menu_name(filter_class: type[Filter]) -> str:
    """Return the submenu that lists the filter."""
    return f"Gossan {filter_class.__module__.split('.')[2].title()}"
