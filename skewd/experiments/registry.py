"""Finding a method by the name of its config or of one of its rows."""

from skewd.errors import InputError
from skewd.experiments.config import build, compose_config
from skewd.files import packaged
from skewd.methods.base import GraphMethod, Method, PairMethod, SeriesMethod


def method_names() -> list[str]:
    """Return the names of the method configs."""
    return sorted(path.stem for path in packaged("conf", "method").glob("*.yaml"))


def load_method(name: str, kind: type[Method] | None = None) -> tuple[Method, str]:
    """Return a method at its default settings, and the row that ``name`` means. Letter case is ignored.

    ``kind`` restricts the choice to pair or to graph methods, which can share a name. Those for series run
    only in experiments.
    """
    wanted = name.casefold()
    choices: list[str] = []
    for key in sorted(method_names(), key=lambda key: key[:3] != wanted[:3]):  # spare the other imports
        method = build(compose_config([f"method={key}"])["method"][key])
        if isinstance(method, kind or (PairMethod, GraphMethod)) and not isinstance(method, SeriesMethod):
            rows = {key: method.rows[0]} | {row.casefold(): row for row in method.rows}
            if wanted in rows:
                return method, rows[wanted]
            choices += method.rows
    raise InputError(f"Unknown method {name!r}: choose from {', '.join(sorted(set(choices)))}.")
