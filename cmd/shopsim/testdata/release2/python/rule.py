"""Answer each kind of question, and list the fields heard in fields.txt."""

import shopsim

heard = set()


def fields(path, value):
    yield path
    if isinstance(value, list):
        for item in value:
            yield from fields(path, item)
    elif isinstance(value, dict):
        if "event" in value:
            path += "." + value["event"]
        for name, item in value.items():
            yield from fields(f"{path}.{name}", item)


def hear(message, run):
    new = set(fields(message["type"], message)) - heard
    heard.update(new)
    with open("fields.txt", "a") as file:
        file.writelines(path + "\n" for path in sorted(new))


def choose(choice, run):
    hear(run.look(jobs=[0, 1, 2], machines=[0, 1, 2]), run)
    return shopsim.smallest(choice["queue"], lambda waiting: waiting["time"])


def route(question, run):
    return len(question["options"]) - 1


def release(question, run):
    return question["now"] + 0.5


def schedule(question, run):
    steps = [(0, 0, 0), (0, 1, 1), (1, 0, 0), (1, 2, 1), (2, 0, 2), (2, 1, 0)]
    return [{"job": job, "operation": step, "machine": machine, "start": start}
            for start, (job, step, machine) in enumerate(steps)]


shopsim.serve(choose, route=route, release=release, schedule=schedule,
              hear=hear)
