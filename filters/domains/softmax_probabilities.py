"""The Softmax Probabilities filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.domains.postprocessing.zones import softmax_probabilities, typical_depth
from gossan.algorithms.errors import InputError
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, Number
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.zones import DISTANCE_ARRAYS
from gossan.filters.domains.models import kriged_distances, masked_rocks


class SoftmaxProbabilities(Filter):
    """Turn kriged signed distances into a quick picture of each rock's probability.

    Adds `<Array>_p_<name>`. These are not checked against any hole: for probabilities to report,
    use Classifier C.
    """

    title = "Softmax Probabilities"
    input = Input("A rock model with a kriged signed distance for each rock, from Implicit Model.")
    outputs = (Output("Model", "input"),)

    array = ArrayName("input", "The rock type.", lists=ROCKS)
    gamma = Number(
        0.0,
        "A rock's odds fall by a factor of e over this distance; more makes them more even. 0 "
        "chooses it from the distances.",
        least=0,
        unit="length",
    )
    distance_arrays = DISTANCE_ARRAYS

    def execute(self) -> Dataset:
        """Work out the probabilities."""
        model = self.input.holding(self.array)
        known = masked_rocks(model, self.array).known
        names, distances = kriged_distances(model, self.array, self.distance_arrays)
        if len(names) < 2:
            raise InputError(f"Probabilities need the distances to two rocks or more, not {names}.")
        distances[~known] = np.nan
        gamma = self.gamma or typical_depth(distances)
        self.chose(gamma=gamma)
        columns = softmax_probabilities(distances, gamma).T
        return model.with_arrays(
            {f"{self.array}_p_{name}": column for name, column in zip(names, columns)}
        )
