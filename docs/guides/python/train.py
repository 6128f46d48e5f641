"""Find the weights of learned.py by the cross-entropy method."""

import json
from pathlib import Path

import numpy

import shopsim
from learned import FEATURES, VIEW, Weights, act

GENERATIONS, CANDIDATES, ELITE, EPISODES = 12, 20, 5, 16


def mean_cost(env: shopsim.Env, weights: Weights, seed: int) -> float:
    """Play the first episodes of a seed, which are the same for everyone."""
    cost = 0.0
    for episode in range(EPISODES):
        observation, info = env.reset(seed=None if episode else seed)
        done = False
        while not done:
            action = act(weights, observation, info["action_mask"])
            observation, reward, done, _, info = env.step(action)
            cost -= reward
    return cost / EPISODES


random = numpy.random.default_rng(1)
mean, spread = numpy.zeros(FEATURES), numpy.ones(FEATURES)
with shopsim.Env("learn.toml", VIEW) as env:
    for generation in range(GENERATIONS):
        candidates = random.normal(mean, spread, (CANDIDATES, FEATURES))
        costs = [mean_cost(env, weights, generation) for weights in candidates]
        elite = candidates[numpy.argsort(costs)[:ELITE]]
        mean, spread = elite.mean(axis=0), elite.std(axis=0) + 0.1
        print(f"generation {generation + 1}: cost {numpy.mean(costs):.0f}")
Path("weights.json").write_text(json.dumps(mean.tolist()))
