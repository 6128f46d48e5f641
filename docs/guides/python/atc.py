"""The apparent tardiness cost rule, exactly as the policy `atc` has it."""

import math

import shopsim

K, B = 3, 2


def ticks(time: float) -> int:
    """Return a time in millionths, in which ties are true ties."""
    return round(time * 1_000_000)


def atc(choice: shopsim.Message, run: shopsim.Run) -> int:
    if len(choice["queue"]) == 1:
        return 0
    now, work = ticks(choice["open_now"]), ticks(choice["queue_work"])
    scale = choice["queue_length"] / (K * work) if work else 0

    def index(waiting: shopsim.Message) -> float:
        time, weight = ticks(waiting["time"]), waiting["weight"]
        if time == 0 or weight == 0:
            return math.inf if time else -math.inf
        later = (1 + B) * (ticks(waiting["work_left"]) - time)
        slack = ticks(waiting["open_due"]) - now - time - later
        return float(math.log(time / weight) + max(0, slack) * scale)

    return shopsim.smallest(choice["queue"], index)


shopsim.serve(atc)
