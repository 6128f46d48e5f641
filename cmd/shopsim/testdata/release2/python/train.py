"""Play an episode, whose rewards must add up to minus its objective."""

import shopsim

with shopsim.Env("shop.toml", route=lambda question, run: 0) as env:
    env.reset(seed=1)
    total, over = 0, False
    while not over:
        _, reward, over, _, info = env.step(0)
        total += reward
    cost = info["measures"]["weighted_tardiness"]
    assert cost > 0 and abs(total + cost) < 1e-6, (total, cost)
