"""The mechanical cases as trees of bodies with loops, for the multibody peers.

Everything is in world axes, in the pose where all joint coordinates are zero.
"""

from dataclasses import dataclass, field
from typing import Callable

import numpy as np
from serve import JOB

X, Y, Z = np.eye(3)
ORIGIN = np.zeros(3)


@dataclass
class Body:
    parent: int | None
    pivot: np.ndarray
    axes: list  # of successive hinges; three make a ball joint
    mass: float
    inertia: np.ndarray
    centre: np.ndarray
    slides: bool = False


@dataclass
class Mechanism:
    bodies: list
    gravity: np.ndarray
    start: Callable  # from the parameter to joint coordinates and their rates
    outputs: Callable  # from place(body, point), and angle(body) of a body that is hinged to the ground
    planar: bool = False
    loops: list = field(default_factory=list)  # two bodies, and the point that they share
    motor: bool = False  # the parameter is a torque on body 0
    spring: dict | None = None


def double_pendulum():
    bodies = [Body(None if k == 0 else 0, -k * Y, [Z], 1, 1e-13 * np.eye(3), -(k + 1) * Y) for k in range(2)]
    return Mechanism(bodies, -9.81 * Y, lambda p: ([p, 1.5 - p], [0, 0]), lambda place, _: place(1, -2 * Y)[:2], True)


def andrews():
    bodies, frames, tips = [], [], []

    def world(frame, point):
        (origin, angle), (x, y) = frame, point
        return origin + [x * np.cos(angle) - y * np.sin(angle), x * np.sin(angle) + y * np.cos(angle), 0]

    for k, body in enumerate(JOB["squeezer"]["bodies"]):
        above = (ORIGIN, 0) if body["parent"] is None else frames[body["parent"]]
        frames.append((world(above, body["pivot"]), above[1] + body["angle"]))
        centre = world(frames[k], body["centre"])
        bodies.append(Body(body["parent"], frames[k][0], [Z], body["mass"], body["inertia"] * np.eye(3), centre))
        if "tip" in body:
            tips.append((k, world(frames[k], body["tip"])))
    spring = JOB["squeezer"]["spring"]
    return Mechanism(
        bodies,
        ORIGIN,
        lambda p: ([0] * 7, [0] * 7),
        lambda _, angle: [frames[k][1] + angle(k) for k in (0, 2)],
        planar=True,
        loops=[(tips[0][0], *tip) for tip in tips[1:]],
        motor=True,
        spring=spring | {"point": world(frames[spring["body"]], spring["point"]), "anchor": [*spring["anchor"], 0]},
    )


def heavy_top():
    top = Body(None, ORIGIN, [X, Z, Y], 15, np.diag([0.234375, 0.46875, 0.234375]), Y)
    outputs = lambda place, _: [*place(0, Y), place(0, X + Y)[2] - place(0, Y)[2]]
    return Mechanism([top], -9.81 * Z, lambda p: ([0] * 3, [0, -4.61538, p]), outputs)


def slider_crank():
    bearing, ball, slider = np.array([0, 0.1, 0.12]), np.array([0, 0.1, 0.2]), 0.2 * X
    rod, middle = ball - slider, (ball + slider) / 2
    cross = np.cross(rod, X) / np.linalg.norm(np.cross(rod, X))
    bodies = [
        Body(None, bearing, [X], 0.12, np.diag([1e-4, 1e-4, 1e-5]), bearing),
        Body(None, slider, [X], 2, 1e-4 * np.eye(3), slider, slides=True),
        Body(1, slider, [X, cross], 0.5, 4e-3 * np.eye(3) - 3.6e-3 * np.outer(rod, rod) / 0.09, middle),
    ]
    motions = np.column_stack([X, np.cross(X, rod), np.cross(cross, rod)])
    rates = np.array([1, *np.linalg.solve(motions, np.cross(X, ball - bearing))])
    outputs = lambda place, _: [place(1, slider)[0], place(2, middle)[2]]
    return Mechanism(bodies, -9.8 * Z, lambda p: ([0] * 4, p * rates), outputs, loops=[(0, 2, ball)])


def chain():
    across = 1 / 12 + 0.05**2 / 4
    inertia = np.diag([0.05**2 / 2, across, across])
    bodies = [Body(k - 1 if k else None, k * X, [Y, Z, X], 1, inertia, (k + 0.5) * X) for k in range(10)]
    return Mechanism(bodies, -9.81 * Z, lambda p: ([0] * 30, [0, p] + [0] * 28), lambda place, _: place(9, 10 * X))


MECHANISM = globals()[JOB["name"].replace("-", "_")]()
