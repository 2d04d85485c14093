"""An adapter for the pairwise methods of the Causal Discovery Toolbox (cdt) that need no R."""

import importlib
import importlib.util
from dataclasses import dataclass
from typing import Any

from skewd.arrays import FloatArray
from skewd.errors import InputError
from skewd.methods.base import PairMethod

from ._checks import require_usable


@dataclass(frozen=True)
class CdtPairwise(PairMethod):
    """Run a class of ``cdt.causality.pairwise`` with its defaults, once in each order."""

    model: str  # the class's name, such as "RECI"

    @property
    def rows(self) -> tuple[str, ...]:  # type: ignore[override]
        return (f"cdt-{self.model}",)

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable(self.rows[0], x, y)
        model = self._model_class()()
        forward = model.predict_proba((x.copy(), y.copy()))
        backward = model.predict_proba((y.copy(), x.copy()))
        return {self.rows[0]: float(forward - backward) / 2}

    def _model_class(self) -> Any:
        if importlib.util.find_spec("torch") is None:
            raise InputError(f"{self.rows[0]} needs PyTorch. In the checkout, run: pip install '.[cdt]'")
        models = vars(importlib.import_module("cdt.causality.pairwise"))
        names = sorted(name for name, value in models.items() if isinstance(value, type))
        if self.model not in names:
            raise InputError(f"cdt has no pairwise method {self.model!r}. It has {', '.join(names)}.")
        return models[self.model]
