"""The dynamic shop of performance.md in SimPy, for comparison: simpy_shop.py RULE [REPLICATIONS]."""

import math
import random
import sys
import time

import simpy

MACHINES, WARMUP, MEASURED = 10, 500, 2000


def index(rule, waiting, now, mean):
    joined, duration, left, due, _ = waiting
    if rule == "fifo":
        return joined
    if rule == "spt":
        return duration
    slack = due - now - duration - 3 * (left - duration)
    return math.log(duration) + max(0, slack) / (3 * mean)


def replicate(rule, seed):
    """Returns the operations simulated, and the mean tardiness."""
    env, draws = simpy.Environment(), random.Random(seed)
    queues, busy = [[] for _ in range(MACHINES)], [False] * MACHINES
    tardiness, finished, operations = [], env.event(), 0

    def release(machine):
        queue = queues[machine]
        busy[machine] = bool(queue)
        if queue:
            mean = sum(w[1] for w in queue) / len(queue) if rule == "atc" else 0
            chosen = min(queue, key=lambda w: index(rule, w, env.now, mean))
            queue.remove(chosen)
            chosen[4].succeed()

    def job(number):
        nonlocal operations
        route = [(m, draws.randint(1, 49)) for m in draws.sample(range(MACHINES), MACHINES)]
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

    def arrivals():
        for number in range(sys.maxsize):
            yield env.timeout(draws.expovariate(0.85 / 25))
            env.process(job(number))

    env.process(arrivals())
    env.run(finished)
    return operations, sum(tardiness) / MEASURED


if __name__ == "__main__":
    began = time.perf_counter()
    runs = [replicate(sys.argv[1], seed) for seed in range(int(sys.argv[2]) if len(sys.argv) > 2 else 10)]
    speed = sum(run[0] for run in runs) / (time.perf_counter() - began)
    print(f"{speed:.0f} operations a second, mean tardiness {sum(run[1] for run in runs) / len(runs):.1f}")
