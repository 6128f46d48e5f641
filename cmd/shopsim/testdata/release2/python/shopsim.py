"""Write a shopsim policy in Python, and train one.

`serve` makes a function a policy, and needs only the standard library.
`Env` is an environment with Gymnasium's interface, and needs NumPy.
Messages are the dictionaries that docs/reference/protocol.md describes.
"""

from __future__ import annotations

import json
import operator
import os
import random
import subprocess
import sys
import tempfile
from typing import (IO, TYPE_CHECKING, Any, Callable, Dict, Iterable, List,
                    Optional, Sequence, SupportsIndex, Union)

try:
    import numpy
except ImportError:
    HAS_NUMPY = False
else:
    HAS_NUMPY = True

try:
    import gymnasium
except ImportError:
    HAS_GYMNASIUM = False
else:
    HAS_GYMNASIUM = True

if TYPE_CHECKING:
    from numpy.typing import NDArray
    Observation = NDArray[numpy.float32]
    Mask = NDArray[numpy.bool_]
    _EnvBase = object
else:
    _EnvBase = gymnasium.Env if HAS_GYMNASIUM else object

PROTOCOL = 1

Message = Dict[str, Any]
Choose = Callable[[Message, "Run"], Union[SupportsIndex, Message]]
Route = Callable[[Message, "Run"], SupportsIndex]
Release = Callable[[Message, "Run"], Optional[float]]
Schedule = Callable[[Message, "Run"], List[Message]]
Hear = Callable[[Message, "Run"], None]

_QUESTIONS = ("choose", "route", "release", "schedule")
_decode = json.JSONDecoder().raw_decode


def smallest(items: Sequence[Message], key: Callable[[Message], Any]) -> int:
    """Return the position of the first item with the smallest key."""
    keys = list(map(key, items))
    return keys.index(min(keys))


def wait(until: float | None = None) -> Message:
    """Return the answer that waits for the next event, or until a time."""
    return {"wait": until}


class Run:
    """What a policy knows beside the question at hand.

    shop: the last `shop` message.
    jobs: the jobs by number. In a dynamic shop, those present.
    random: a generator that is seeded anew for each replication or plan.
    """

    def __init__(self, messages: IO[bytes], answers: IO[bytes]) -> None:
        self.shop: Message = {}
        self.jobs: dict[int, Message] = {}
        self.random = random.Random(0)
        self._messages, self._answers = messages, answers
        self._descriptor = answers.fileno()
        self._dynamic = False
        self._finished: list[int] = []

    def look(self, jobs: Iterable[int] = (), machines: Iterable[int] = (),
             before: float | None = None) -> Message:
        """Return the state of some jobs and machines, during a question."""
        self._send({"look": {"jobs": list(jobs), "machines": list(machines),
                             "before": before}})
        return self._receive()

    def open_time(self, machine: int, time: float) -> float:
        """Return how long a machine is open from time zero to a time."""
        position = self.shop["machines"][machine]["hours"]
        if position is None:
            return time
        hours = self.shop["hours"][position]

        def total(stretches: list[list[float]], until: float) -> float:
            return sum(max(0, min(b, until) - a) for a, b in stretches)

        week: float = hours["week"]
        number, rest = divmod(time, week)
        usual, current = total(hours["open"], week), hours["open"]
        result = number * usual
        for special in hours["special"]:
            # A week before time zero counts backward.
            sign = (special["number"] < number) - (special["number"] < 0)
            result += sign * (total(special["open"], week) - usual)
            if special["number"] == number:
                current = special["open"]
        return result + total(current, rest)

    def _send(self, answer: Message) -> None:
        line = json.dumps(answer, default=_plain) + "\n"
        self._answers.write(line.encode())
        self._answers.flush()

    def _receive(self) -> Message:
        line = self._messages.readline()
        if not line.endswith(b"\n"):
            raise _Closed
        message: Message = _decode(line.decode())[0]
        if "events" in message:
            if self._dynamic:
                self._follow(message["events"])
        elif message["type"] == "shop":
            self._learn(message)
        elif "seed" in message:
            self.random.seed(message["seed"])
            if self._dynamic:
                self.jobs, self._finished = {}, []
        return message

    def _learn(self, shop: Message) -> None:
        if shop["protocol"] != PROTOCOL:
            raise RuntimeError("this file is for another version of shopsim; "
                               "get yours from `shopsim show python`")
        self.shop, self.jobs = shop, dict(enumerate(shop["jobs"]))
        self._dynamic, self._finished = shop["arrivals"] is not None, []

    def _follow(self, events: list[Message]) -> None:
        """Add new jobs, and drop those that the last message finished."""
        while self._finished:
            del self.jobs[self._finished.pop()]
        for event in events:
            if event["event"] == "new_job":
                self.jobs[event["job"]] = event["description"]
            elif event["event"] == "completion":
                steps = len(self.jobs[event["job"]]["operations"])
                if event["operation"] == steps - 1:
                    self._finished.append(event["job"])

    def _answer(self, question: str, value: Any) -> None:
        if question != "choose":
            self._send({question: value})
        elif type(value) is int:  # the usual case, written out for speed
            os.write(self._descriptor, b'{"start":%d}\n' % value)
        elif isinstance(value, dict):
            self._send(value)
        elif hasattr(value, "__index__"):
            self._answer(question, int(operator.index(value)))
        else:
            raise TypeError("choose must return a position in the queue, or "
                            f"shopsim.wait(), and it returned {value!r}")


class _Closed(EOFError):
    """shopsim has no more to say."""


def _plain(value: Any) -> Any:
    """Turn NumPy's numbers and arrays into Python's."""
    if not hasattr(value, "tolist"):
        raise TypeError(f"an answer cannot hold {value!r}")
    return value.tolist()


def serve(choose: Choose | None = None, *, route: Route | None = None,
          release: Release | None = None, schedule: Schedule | None = None,
          hear: Hear | None = None) -> None:
    """Answer shopsim's questions until its run is over.

    Each function takes the message and the `Run`.

    choose: returns a position in message["queue"], or `wait()`.
    route: returns a position in message["options"].
    release: returns a time, or None for no delay.
    schedule: returns a list of rows.
    hear: is handed every message first, also `shop`, `start` and `end`.

    From here on, whatever is printed goes to standard error.
    """
    # Libraries in C print too, so the descriptor itself is redirected.
    run = Run(sys.stdin.buffer, os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    functions = dict(zip(_QUESTIONS, (choose, route, release, schedule)))
    try:
        while True:
            message = run._receive()
            kind = message["type"]
            if hear is not None:
                hear(message, run)
            if kind in functions:
                function = functions[kind]
                if function is None:
                    raise TypeError(f"shopsim asks for {kind}, and serve() "
                                    "was given no function for that")
                run._answer(kind, function(message, run))
    except _Closed:
        pass


class View:
    """Shows a `choose` message as an array of one size, with a mask.

    Row i describes queue[i], and action i starts it. Of a longer queue only
    the first `slots` are shown, which are the jobs released first. With
    `waits`, one more action waits for the next event.

    For other features, override `features` and `describe`.
    """

    features: tuple[str, ...] = (
        "present", "time", "work_left", "slack", "weight", "waited", "setup",
        "next_work", "steps_left", "queue_length")
    limit = 1000.0  # features are clipped to this, and to minus this

    def __init__(self, slots: int = 32, waits: bool = False) -> None:
        if not HAS_NUMPY:
            raise ImportError("shopsim.View and shopsim.Env need NumPy")
        if slots < 2:
            raise ValueError("a view needs at least 2 slots")
        self.slots, self.waits = slots, waits
        self.shape = (slots, len(self.features))
        self.actions = slots + waits

    def describe(self, waiting: Message, choice: Message,
                 run: Run) -> Sequence[float]:
        """Return a row. Times are in mean operation times."""
        mean, due = run.shop["mean_time"] or 1, waiting["open_due"]
        left, steps = waiting["work_left"], run.jobs[waiting["job"]]
        slack = 0 if due is None else due - choice["open_now"] - left
        return (
            1, waiting["time"] / mean, left / mean, slack / mean,
            waiting["weight"], (choice["now"] - waiting["ready"]) / mean,
            waiting["setup"] / mean, waiting["next_work"] / mean,
            len(steps["operations"]) - waiting["operation"],
            choice["queue_length"])

    def observe(self, choice: Message, run: Run) -> tuple[Observation, Mask]:
        """Return the observation, and which actions are valid."""
        rows = [self.describe(waiting, choice, run)
                for waiting in choice["queue"][:self.slots]]
        observation, mask = self._blank()
        observation[:len(rows)] = rows
        mask[:len(rows)] = True
        mask[self.slots:] = self._may_wait(choice)
        return observation.clip(-self.limit, self.limit), mask

    def policy(self, act: Callable[[Observation, Mask], SupportsIndex]
               ) -> Choose:
        """Return a function for `serve` that plays as `act` does in `Env`."""
        def choose(choice: Message, run: Run) -> int | Message:
            if self._is_forced(choice):
                return 0
            observation, mask = self.observe(choice, run)
            action = operator.index(act(observation, mask))
            return self._answer_for(action, choice, mask)
        return choose

    def _blank(self) -> tuple[Observation, Mask]:
        return (numpy.zeros(self.shape, numpy.float32),
                numpy.zeros(self.actions, numpy.bool_))

    def _may_wait(self, choice: Message) -> bool:
        # With nothing at work there may be no next event.
        return self.waits and bool(choice["units_working"])

    def _is_forced(self, choice: Message) -> bool:
        return len(choice["queue"]) == 1 and not self._may_wait(choice)

    def _answer_for(self, action: int, choice: Message,
                    mask: Mask) -> int | Message:
        if not 0 <= action < self.actions:
            raise ValueError(f"action {action} is not from 0 to "
                             f"{self.actions - 1}")
        if not mask[action]:
            return action % min(self.slots, len(choice["queue"]))
        return wait() if action == self.slots else action


class Env(_EnvBase):
    """Training episodes of a scenario, served by `shopsim env`.

    It is a `gymnasium.Env` where Gymnasium is installed. An episode's rewards
    add up to minus its objective. After an episode's first step, choices with
    one valid action are made for you. A masked action counts modulo the
    number of rows shown, and sets info["invalid_action"].

    view: how choices are shown; by default `View()`.
    arguments: more for the command line, such as ["--set", "noise.level=0"].
    route, release: functions as for `serve`, for those decisions.
    program: the path of shopsim.

    `choice` is the open question, and `run` its `Run`.
    """

    metadata: dict[str, Any] = {"render_modes": []}
    render_mode = None

    def __init__(self, scenario: str | os.PathLike[str],
                 view: View | None = None, *, arguments: Sequence[str] = (),
                 route: Route | None = None, release: Release | None = None,
                 program: str = "shopsim") -> None:
        self.view = view or View()
        if HAS_GYMNASIUM:
            self.action_space = gymnasium.spaces.Discrete(self.view.actions)
            self.observation_space = gymnasium.spaces.Box(
                -self.view.limit, self.view.limit, self.view.shape)
        self._functions = {kind: function for kind, function in (
            ("route", route), ("release", release)) if function is not None}
        command = [program, "env", os.fspath(scenario), *arguments]
        command += [f"--asks={kind}" for kind in self._functions]
        self._errors = tempfile.TemporaryFile()
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            stderr=self._errors)
        assert self._process.stdin and self._process.stdout
        self.run = Run(self._process.stdout, self._process.stdin)
        self.choice: Message | None = None
        self._mask, self._reward = self.view._blank()[1], 0.0
        self._seeded = False
        # shopsim begins an episode unasked, which the first reset abandons.
        self._unanswered: Message | None = self._next()
        sys.stderr.write(self._read_errors())  # its notes on the scenario

    def reset(self, *, seed: int | None = None,
              options: dict[str, Any] | None = None
              ) -> tuple[Observation, Message]:
        """Begin an episode. A seed decides it, and those that follow."""
        if seed is not None:
            seed = operator.index(seed)
            if not 0 <= seed < 2**63:
                raise ValueError(f"seed {seed} is not from 0 to 2**63 - 1")
        if HAS_GYMNASIUM:
            gymnasium.Env.reset(self, seed=seed)
        if seed is None and not self._seeded:
            seed = random.SystemRandom().getrandbits(63)
        if seed is not None or self._unanswered is not None:
            if self._unanswered is None:
                self._next()
            self.run._send({"reset": seed})
        self._seeded, self._reward = True, 0.0
        message = self._play_until(lambda choice: True)
        if message["type"] == "end":
            raise RuntimeError("the episode had nothing to choose")
        return self._show(message)

    def step(self, action: SupportsIndex
             ) -> tuple[Observation, float, bool, bool, Message]:
        """Return observation, reward, terminated, truncated and info.

        info has "action_mask" and "now", and at the end "measures".
        """
        if self.choice is None:
            raise RuntimeError("no episode is under way; call reset()")
        number = operator.index(action)
        answer = self.view._answer_for(number, self.choice, self._mask)
        invalid = not self._mask[number]
        self.run._answer("choose", answer)
        message = self._play_until(lambda c: not self.view._is_forced(c))
        observation, info = self._show(message)
        info["invalid_action"] = invalid
        reward, self._reward = self._reward, 0.0
        return observation, reward, self.choice is None, False, info

    def action_masks(self) -> Mask:
        """Return which actions are valid now."""
        return self._mask.copy()

    def close(self) -> None:
        """End shopsim."""
        self.choice = None
        self._process.kill()
        self._process.wait()
        for file in self.run._answers, self.run._messages, self._errors:
            file.close()

    def __enter__(self) -> Env:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _next(self) -> Message:
        """Return the next question or `end`."""
        try:
            while True:
                message = self.run._receive()
                if "reward" in message:
                    return message
        except _Closed:
            self._process.wait()
            errors = self._read_errors().strip()
            self.close()
            raise RuntimeError(errors or "shopsim has ended") from None

    def _read_errors(self) -> str:
        self._errors.seek(0)
        return self._errors.read().decode(errors="replace")

    def _play_until(self, shown: Callable[[Message], bool]) -> Message:
        while True:
            message = self._unanswered = self._next()
            kind = message["type"]
            self._reward += message["reward"]
            if kind == "end" or kind == "choose" and shown(message):
                return message
            self.run._answer(kind, 0 if kind == "choose" else
                             self._functions[kind](message, self.run))

    def _show(self, message: Message) -> tuple[Observation, Message]:
        info = {"now": message["now"]}
        if message["type"] == "end":
            observation, self._mask = self.view._blank()
            info["measures"] = message["measures"]
            self.choice = self._unanswered = None
        else:
            observation, self._mask = self.view.observe(message, self.run)
            self.choice = message
        info["action_mask"] = self.action_masks()
        return observation, info
