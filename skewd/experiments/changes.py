"""Which methods were changed on purpose since a result was stored, so that other numbers are no fault.

A record holds the ``version`` of each method. Two releases stored none, so what is known of them is listed here.
"""

from typing import Any

from skewd.experiments.origins import origins_of
from skewd.methods.base import Method

_PENALTIES = "the search for the penalties now also starts from the corners of their range"
_SEARCH = "SkewD-Search has a new score and a new search"
#: What changed after release d04dde8, by the method's class.
_SINCE_FIRST_RELEASE = {
    "skewd.methods.skewd_pairs.SkewD": _PENALTIES,
    "skewd.methods.skewd_graphs.SkewDMV": _PENALTIES,
    "skewd.methods.skewd_graphs.SkewDMVOracle": _PENALTIES,
    "skewd.methods.ecm_ablation.EcmAblation": _PENALTIES,
    "skewd.methods.solver_agreement.SolverAgreement": _PENALTIES,
    "skewd.methods.solver_agreement.AuthorsBudget": _PENALTIES,
    "skewd.methods.skewd_auto.SkewDAuto": "SkewD-Auto now models tied values and serial rows",
    "skewd.methods.skewd_search.SkewDSearch": _SEARCH,
    "skewd.methods.skewd_search.SkewDSearchUnlinked": _SEARCH,
}
#: The versions in release e073da7 of the methods that have another now.
_SECOND_RELEASE_VERSIONS = {
    "skewd.methods.skewd_graphs.SkewDMV": 1,
    "skewd.methods.skewd_auto.SkewDAuto": 3,
    "skewd.methods.skewd_search.SkewDSearch": 3,
    "skewd.methods.skewd_search.SkewDSearchUnlinked": 3,
}


def released_version(method: Method) -> int:
    """Return the version under which the earlier releases stored a method's units."""
    return _SECOND_RELEASE_VERSIONS.get(_name_of(method), method.version)


def _name_of(method: Method) -> str:
    return f"{type(method).__module__}.{type(method).__qualname__}"


def deliberate_change(record: dict[str, Any], key: str, dataset: str, method: Method) -> str:
    """Say how the method that an experiment ran under ``key`` has been changed since, if it has."""
    name = _name_of(method)
    is_of_first_release = any(not origin.source for origin in origins_of(record, key, dataset))
    if is_of_first_release and name in _SINCE_FIRST_RELEASE:
        return _SINCE_FIRST_RELEASE[name]
    unrecorded = _SECOND_RELEASE_VERSIONS.get(name, 1) if name.startswith("skewd.") else method.version
    version = record.get("method_versions", {}).get(key, unrecorded)
    return "" if version == method.version else f"the method had version {version}, and has {method.version}"
