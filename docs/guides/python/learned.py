"""A rule that scores each waiting operation by a weighted sum of features."""

import json
from pathlib import Path

import numpy
from numpy.typing import NDArray

import shopsim

Weights = NDArray[numpy.float64]
VIEW, FEATURES = shopsim.View(slots=12), 5


def act(weights: Weights, observation: NDArray[numpy.float32],
        mask: NDArray[numpy.bool_]) -> int:
    _, time, work_left, slack, weight, _, _, next_work, _, _ = (
        observation[mask].T)
    features = numpy.log([time + 0.01, work_left + 0.01, weight + 0.01,
                          numpy.maximum(slack, 0) + 1, next_work + 1])
    return int((weights @ features).argmax())


if __name__ == "__main__":
    best = numpy.array(json.loads(Path("weights.json").read_text()))
    shopsim.serve(VIEW.policy(lambda seen, mask: act(best, seen, mask)))
