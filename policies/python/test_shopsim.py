"""Tests of Env and View. They need NumPy, and shopsim on the path."""

import os
import tempfile
import unittest

import numpy

import shopsim

SHOP = """
objective = "total_tardiness"
[[policies]]
type = "fifo"
[shop]
jobs = [
  { due = 4, weight = 2, operations = [{ machine = "a", time = 4 }] },
  { due = 3, operations = [{ machine = "a", time = 1 },
                           { machine = "b", time = 2 }] },
  { due = 9, operations = [{ machine = "a", time = 1 }] },
]
"""
SMALL = ["--set", "shop.generator.jobs=4"]


def play(env, act, seed=None):
    observation, info = env.reset(seed=seed)
    rewards, done = [], False
    while not done:
        action = act(observation, info["action_mask"])
        observation, reward, done, _, info = env.step(action)
        rewards.append(reward)
    return rewards, info


def first(observation, mask):
    return 0


class EnvTest(unittest.TestCase):
    def open(self, scenario=None, view=None, **options):
        if scenario is None:
            folder = tempfile.TemporaryDirectory()
            self.addCleanup(folder.cleanup)
            scenario = os.path.join(folder.name, "shop.toml")
            with open(scenario, "w") as file:
                file.write(SHOP)
        env = shopsim.Env(scenario, view, **options)
        self.addCleanup(env.close)
        return env

    def test_a_hand_worked_episode(self):
        env = self.open(view=shopsim.View(slots=4))
        observation, info = env.reset()
        # The mean time is 2.
        numpy.testing.assert_array_equal(observation, [
            [1, 2, 2, 0, 2, 0, 0, 0, 1, 3],
            [1, 0.5, 1.5, 0, 1, 0, 0, 0, 2, 3],
            [1, 0.5, 0.5, 4, 1, 0, 0, 0, 1, 3],
            [0] * 10])
        self.assertEqual(list(info["action_mask"]), [1, 1, 1, 0])
        # The first job runs until 4, when the second is 1 late.
        _, reward, done, _, info = env.step(numpy.int64(0))
        self.assertEqual((reward, done, info["now"]), (-1, False, 4))
        # Action 3 is masked, and counts as 1. The second job ends at 8.
        _, reward, done, _, info = env.step(3)
        self.assertEqual((reward, done), (-4, True))
        self.assertTrue(info["invalid_action"])
        self.assertEqual(info["measures"]["total_tardiness"], 5)
        self.assertRaises(RuntimeError, env.step, 0)
        env.reset()
        self.assertRaises(ValueError, env.step, 4)

    def test_a_long_queue_is_cut_and_waiting_needs_a_unit_at_work(self):
        env = self.open(view=shopsim.View(slots=2, waits=True))
        observation, info = env.reset()
        self.assertEqual(observation.shape, (2, 10))
        self.assertEqual(list(info["action_mask"]), [1, 1, 0])
        env.step(1)
        env.step(0)  # a works from 1 to 5, so b may wait for that
        self.assertEqual(list(env.action_masks()), [1, 0, 1])
        self.assertEqual(env.step(2)[4]["now"], 5)

    def test_a_seed_decides_the_episodes_that_follow(self):
        env = self.open("quickstart", arguments=SMALL)
        one, two = play(env, first, 7)[0], play(env, first)[0]
        self.assertNotEqual(one, two)
        self.assertNotEqual(one, play(env, first, 8)[0])
        env.reset(seed=7)  # abandoned
        self.assertEqual(play(env, first)[0], two)
        self.assertEqual(play(env, first, 7)[0], one)

    def test_rewards_add_up_on_a_dynamic_shop_with_all_questions(self):
        routed = []
        env = self.open(
            "dynamic-shop", shopsim.View(waits=True), arguments=[
                "--set", "shop.generator.jobs=20",
                "--set", "shop.generator.warmup=5",
                "--set", "shop.generator.alternatives=2"],
            route=lambda message, run: routed.append(message) or 1,
            release=lambda message, run: numpy.float32(message["now"] + 5))
        random = numpy.random.default_rng(1)
        rewards, info = play(
            env, lambda _, mask: random.choice(mask.nonzero()[0]), 1)
        self.assertAlmostEqual(
            -sum(rewards), info["measures"][env.run.shop["objective"]])
        self.assertTrue(routed and sum(rewards) < 0)
        self.assertNotIn(0, env.run.jobs)

    def test_a_bad_seed_is_refused_and_the_episode_goes_on(self):
        env = self.open()
        env.reset(seed=2**63 - 1)
        self.assertRaises(ValueError, env.reset, seed=-1)
        self.assertRaises(ValueError, env.reset, seed=2**63)
        self.assertRaises(TypeError, env.reset, seed=1.5)
        self.assertEqual(env.step(0)[1], -1)

    def test_an_error_of_shopsim_is_raised(self):
        with self.assertRaisesRegex(RuntimeError, "no such file"):
            self.open("absent.toml")


if __name__ == "__main__":
    unittest.main()
