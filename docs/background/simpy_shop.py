"""The dynamic shop of performance.md in SimPy, for comparison.

Usage: simpy_shop.py RULE [REPLICATIONS]
"""

import math
import random
import sys
import time
from collections.abc import Generator

import simpy

MACHINES, WARMUP, MEASURED = 10, 500, 2000

# When it joined the queue, its duration, its job's work left and due date,
# and the event that starts it.
Waiting = tuple[float, int, int, float, simpy.Event]
Process = Generator[simpy.Event, object, None]


def index(rule: str, waiting: Waiting, now: float, mean: float) -> float:
    joined, duration, left, due, _ = waiting
    if rule == "fifo":
        return joined
    if rule == "spt":
        return duration
    slack = due - now - duration - 3 * (left - duration)
    return math.log(duration) + max(0, slack) / (3 * mean)


def replicate(rule: str, seed: int) -> tuple[int, float]:
    """Returns the operations simulated, and the mean tardiness."""
    env, draws = simpy.Environment(), random.Random(seed)
    queues: list[list[Waiting]] = [[] for _ in range(MACHINES)]
    busy = [False] * MACHINES
    tardiness: list[float] = []
    finished, operations = env.event(), 0

    def release(machine: int) -> None:
        queue = queues[machine]
        busy[machine] = bool(queue)
        if queue:
            mean = 0.0
            if rule == "atc":
                mean = sum(w[1] for w in queue) / len(queue)
            chosen = min(queue, key=lambda w: index(rule, w, env.now, mean))
            queue.remove(chosen)
            chosen[4].succeed()

    def job(number: int) -> Process:
        nonlocal operations
        order = draws.sample(range(MACHINES), MACHINES)
        route = [(m, draws.randint(1, 49)) for m in order]
        left = sum(duration for _, duration in route)
        due = env.now + 4 * left
        for machine, duration in route:
            if busy[machine]:
                turn = env.event()
                queues[machine].append((env.now, duration, left, due, turn))
                yield turn
            busy[machine] = True
            yield env.timeout(duration)
            left, operations = left - duration, operations + 1
            release(machine)
        if WARMUP <= number < WARMUP + MEASURED:
            tardiness.append(max(0, env.now - due))
            if len(tardiness) == MEASURED:
                finished.succeed()

    def arrivals() -> Process:
        for number in range(sys.maxsize):
            yield env.timeout(draws.expovariate(0.85 / 25))
            env.process(job(number))

    env.process(arrivals())
    env.run(finished)
    return operations, sum(tardiness) / MEASURED


if __name__ == "__main__":
    began = time.perf_counter()
    replications = int(sys.argv[2]) if len(sys.argv) > 2 else 10
    runs = [replicate(sys.argv[1], seed) for seed in range(replications)]
    speed = sum(run[0] for run in runs) / (time.perf_counter() - began)
    tardiness = sum(run[1] for run in runs) / len(runs)
    print(f"{speed:.0f} operations a second, mean tardiness {tardiness:.1f}")
