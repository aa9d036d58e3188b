"""The Python names and the flags that this tree offers to programs."""

import argparse
import ast
import importlib
import inspect
import re
import runpy
from contextlib import suppress
from functools import cached_property
from unittest import mock

from gossan.filters.core.declarations.catalog import all_filters, script_name
from gossan.filters.core.declarations.parameters import Choice
from support.public_data import ROOT

PACKAGES = ("algorithms", "formats", "filters")
_PLAIN = (bool, int, float, str, tuple, type(None))
_METHODS = (classmethod, staticmethod)
_IN_THE_MANUALS_PROSE = ("errors.InputError", "feedback.warn", "feedback.note", "threads.run_tasks")


def modules():
    """Return each module's source by its name."""
    files = (file for package in PACKAGES for file in sorted((ROOT / package).rglob("*.py")))
    return {
        ".".join(("gossan", *file.relative_to(ROOT).with_suffix("").parts)).removesuffix(
            ".__init__"
        ): file.read_text(encoding="utf-8")
        for file in files
        if file.parent.name not in ("plugin", "examples") or file.stem == "__init__"
    }


def public_names():
    """Return the public functions, classes and constants that each module defines."""
    found = {}
    for module, source in modules().items():
        names = []
        for node in ast.parse(source).body:
            if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
                names.append(node.name)
            elif isinstance(node, (ast.Assign, ast.AnnAssign)):
                targets = node.targets if isinstance(node, ast.Assign) else [node.target]
                parts = (part for target in targets for part in ast.walk(target))
                names += [each.id for each in parts if isinstance(each, ast.Name)]
        found[module] = [name for name in dict.fromkeys(names) if not name.startswith("_")]
    return found


def resolve(path):
    """Return the object at a dotted path."""
    with suppress(ModuleNotFoundError):
        return importlib.import_module(path)
    owner, name = path.rsplit(".", 1)
    return getattr(resolve(owner), name)


def signature_of(function):
    """Return each argument's name, its kind, and its default where that is a plain value."""
    if hasattr(function, "__signature__"):  # a filter shows its settings, which filters.json holds
        return signature_of(function.__init__)[1:]
    return [
        [each.name, each.kind.name, *([] if each.default is each.empty else [_plain(each.default)])]
        for each in inspect.signature(function).parameters.values()
    ]


def offered_signatures():
    """Describe all that the manual, scripts, states, benchmarks and docstring examples use."""
    described = {}
    for path in _used_paths():
        used = resolve(path)
        if inspect.isclass(used):
            described.update(_members(path, used))
        if not inspect.ismodule(used):
            is_error = inspect.isclass(used) and issubclass(used, Exception)
            described[path] = signature_of(used) if _is_ours(used) and not is_error else None
    return described


def filter_facts():
    """Return, for each filter, the facts that scripts and state files rely on."""
    described = {}
    for each in all_filters():
        facts = {"class": f"{each.__module__}.{each.__name__}"}
        facts["group"] = each.proxy_group()
        facts.update({f"input {port.name}": k for k, port in enumerate(each.inputs.values())})
        facts.update(
            {f"output {k}": f"{out.name}: {out.kind}" for k, out in enumerate(each.outputs)}
        )
        for parameter in each.parameters.values():
            facts[parameter.name] = f"{type(parameter).__name__} {parameter.default!r}"
            if isinstance(parameter, Choice):
                facts.update({f"{parameter.name} = {name}": True for name in parameter.choices})
        described[script_name(each)] = facts
    return described


def flags_of(script):
    """Return what a script's command line takes: for each flag, how many words, and its default."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", _give_up):
        try:
            if "argparse" in script.read_text(encoding="utf-8"):
                runpy.run_path(str(script), run_name="__main__")
        except _ParserFoundError as found:
            return {
                name: [str(action.nargs), str(action.default)]
                for action in found.args[0]._actions
                for name in action.option_strings or [action.dest]
            }
    return {}


class _ParserFoundError(Exception):
    pass


def _give_up(parser, *_):
    raise _ParserFoundError(parser)


def _plain(default):
    is_plain = isinstance(default, _PLAIN) and "gossan" not in repr(type(default))
    return repr(default) if is_plain else "..."


def _is_ours(thing):
    return callable(thing) and getattr(thing, "__module__", "").startswith("gossan")


def _members(path, owner):
    """Describe a class's own methods, properties and fields. A filter's are in filters.json."""
    if getattr(owner, "title", "") and hasattr(owner, "outputs"):
        return {}
    described = {}
    for name, member in vars(owner).items():
        if not name.startswith("_"):
            if inspect.isfunction(member) or isinstance(member, _METHODS):
                described[f"{path}.{name}"] = signature_of(getattr(owner, name))
            elif isinstance(member, (property, cached_property)):
                described[f"{path}.{name}"] = None
    return described


def _used_paths():
    folders = ("docs", "scripts", "state_files", "benchmarks")
    files = [ROOT / "README.md", *(file for name in folders for file in (ROOT / name).rglob("*"))]
    texts = [file.read_text(encoding="utf-8") for file in files if file.suffix in (".py", ".md")]
    names, paths = public_names(), set()
    for module, source in modules().items():
        texts.append(examples := "\n".join(re.findall(r"(?m)^\s*>>> (.*)", source)))
        for word in set(re.findall(r"[A-Za-z]\w*", examples)):
            if _is_ours(used := getattr(resolve(module), word, None)):
                paths.add(f"{used.__module__}.{word}")
    for text in texts:
        paths.update(re.findall(r"`(gossan\.(?:algorithms|formats|filters)[\w.]*)`", text))
        for module, listed in re.findall(r"from (gossan[\w.]*) import ([\w, ]+)", text):
            for name in listed.replace(",", " ").split():
                paths.add(path := f"{module}.{name}")
                if path in names and name != "simple":
                    used = re.findall(rf"(?<![\w.]){name}\.([a-zA-Z]\w*)", text)
                    paths.update(f"{path}.{each}" for each in used if hasattr(resolve(path), each))
    words = set(re.findall(r"\w+", (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")))
    for module in filter(lambda name: name.startswith("gossan.filters.core"), names):
        paths.update(f"{module}.{name}" for name in words & set(names[module]) if name[0].isupper())
    paths.update(f"gossan.algorithms.{name}" for name in _IN_THE_MANUALS_PROSE)
    return sorted(paths)
