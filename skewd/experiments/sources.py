"""The source that a method depends on: its own module and, in turn, all that this imports.

Imports are read from the source, so those inside functions count and nothing has to run. SkewD, the method's
own package and any code outside ``site-packages`` are followed. Other packages are only named, so that their
versions can be recorded.
"""

import ast
import hashlib
import sys
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass
from functools import cache, cached_property, partial
from importlib.machinery import SOURCE_SUFFIXES, ModuleSpec
from importlib.util import find_spec, resolve_name, spec_from_file_location
from typing import Any

import skewd
from skewd.experiments.digests import digest
from skewd.imported import is_installed, source_of
from skewd.methods.base import Method

#: These show results and decide none, though a result's ``plot`` or ``__str__`` imports them.
_PRESENTATION = ("skewd.cli.", "skewd.present.", "skewd.report.")
_IMPORTS_BY_NAME = ("import_module", "__import__")
_SCRIPT = "__main__"


@dataclass(frozen=True)
class Sources:
    modules: dict[str, str]  # the digest of each module that is followed
    packages: tuple[str, ...]  # the import names of the others

    @cached_property
    def digest(self) -> str:
        return digest(self.modules)[:16]

    def differing_here(self) -> list[str]:
        """Return the modules of which this process has other code. A script's classes travel whole."""
        return [
            name for name, wanted in self.modules.items() if name != _SCRIPT and _read(name).digest != wanted
        ]


@dataclass(frozen=True)
class _Module:
    digest: str
    imports: tuple[str, ...] = ()  # dotted names: modules, or something in a module


def sources_of(method: Method) -> Sources:
    """Follow the imports from the method's class, and from the classes and functions among its settings."""
    own_packages = {"skewd", _top(type(method).__module__)}
    modules: dict[str, str] = {}
    packages: set[str] = set()
    waiting = list(_defining_modules(method))
    while waiting:
        name = waiting.pop()
        if name in modules or f"{name}.".startswith(_PRESENTATION):
            continue
        if name == "skewd":  # its names load on first use, so `import skewd` can reach any of them
            waiting += [f"skewd.{public}" for public in skewd.__all__]
        elif name.startswith("skewd.") and (public := name.removeprefix("skewd.")) in skewd.__all__:
            waiting.append(getattr(skewd, public).__module__)
        elif _top(name) in own_packages or not _is_library(_top(name)):
            if name in sys.modules or _spec(name):
                module = _read(name)
                modules[name] = module.digest
                waiting += module.imports
            if (parent := name.rpartition(".")[0]) not in ("", "skewd"):
                waiting.append(parent)
        elif _top(name) not in sys.stdlib_module_names:
            packages.add(_top(name))
    return Sources(dict(sorted(modules.items())), tuple(sorted(packages)))


def _defining_modules(value: Any) -> Iterator[str]:
    """Yield the modules that define a value and its parts."""
    classes = value.__mro__ if isinstance(value, type) else type(value).__mro__
    yield from (defined.__module__ for defined in classes)
    parts: Any = ()
    if isinstance(value, partial):
        parts = [value.func, value.args, value.keywords]
    elif isinstance(value, Mapping):
        parts = value.values()
    elif isinstance(value, list | tuple | set | frozenset):
        parts = value
    elif is_dataclass(value) and not isinstance(value, type):
        parts = [getattr(value, field.name) for field in fields(value)]
    elif isinstance(value, Method):
        parts = vars(value).values()
    elif callable(value) and getattr(value, "__module__", None):
        yield value.__module__
    for part in parts:
        yield from _defining_modules(part)


def _top(name: str) -> str:
    return name.partition(".")[0]


def _is_library(package: str) -> bool:
    """Whether a top-level name is Python's own, installed, or not to be found."""
    if package == _SCRIPT:
        return False
    if package in sys.stdlib_module_names or (spec := _spec(package)) is None:
        return True
    places = [spec.origin] if spec.origin else spec.submodule_search_locations or []
    return all(map(is_installed, places))


def _spec(name: str) -> ModuleSpec | None:
    """Find a module without running it. Only the packages around it are imported."""
    if loaded := sys.modules.get(name):
        file = getattr(loaded, "__file__", None)
        return loaded.__spec__ or (spec_from_file_location(name, file) if file else None)
    if parent := name.rpartition(".")[0]:
        around = _spec(parent)
        if around is None or around.submodule_search_locations is None:
            return None
    try:
        return find_spec(name)
    except ImportError:  # of the package around it
        return None


def _read(name: str) -> _Module:
    spec = _spec(name)
    if spec and spec.origin is None and spec.submodule_search_locations is not None:
        return _Module("namespace")
    content = source_of(name, spec) if spec else None
    if spec is None or content is None:
        return _Module(uuid.uuid4().hex)  # typed at a prompt, absent or overwritten: it equals no other code
    is_python = str(spec.origin).endswith(tuple(SOURCE_SUFFIXES))
    return _parse(content, spec.parent) if is_python else _Module(hashlib.sha256(content).hexdigest())


@cache
def _parse(content: bytes, package: str) -> _Module:
    exact = hashlib.sha256(content).hexdigest()
    try:
        tree = ast.parse(content)
    except (SyntaxError, ValueError, RecursionError):  # it fails when it is imported
        return _Module(exact)
    try:
        meaning = digest(_meaning(tree))
    except RecursionError:  # generated code, such as a sum of a thousand terms
        meaning = exact
    imports = [name for node in ast.walk(tree) for name in _imported_by(node)]
    depth = package.count(".") + 1 if package else 0
    resolvable = [name for name in imports if len(name) - len(name.lstrip(".")) <= depth]
    return _Module(meaning, tuple(resolve_name(name, package) for name in resolvable))


def _imported_by(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.Import(names=aliases):
            yield from (alias.name for alias in aliases)
            if any(_top(alias.name) == "skewd" and not alias.asname for alias in aliases):
                yield "skewd"
        case ast.ImportFrom(module="skewd", level=0, names=[ast.alias(name="*")]):
            yield "skewd"
        case ast.ImportFrom(module=module, level=level, names=aliases):
            prefix = "." * level + (f"{module}." if module else "")
            yield from (prefix + alias.name for alias in aliases)
        case ast.Call(
            func=ast.Name(id=function) | ast.Attribute(attr=function),
            args=[ast.Constant(value=str(name)), *_],
        ) if function in _IMPORTS_BY_NAME and name:
            yield name


def _meaning(node: Any) -> Any:
    """Return a syntax tree as plain lists, without comments, docstrings or layout.

    Unlike ``ast.dump``, this leaves out the empty fields that each version of Python adds.
    """
    if isinstance(node, ast.Constant):
        return repr(node.value)
    if isinstance(node, ast.AST):
        parts = [[field, _meaning(value)] for field, value in ast.iter_fields(node)]
        return [type(node).__name__, *(part for part in parts if part[1] not in (None, []))]
    if isinstance(node, list):
        return [_meaning(child) for child in node if not _is_docstring(child)]
    return node


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
