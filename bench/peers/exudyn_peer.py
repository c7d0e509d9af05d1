"""Exudyn's fast build on a process pool: bodies and joints, or a kinematic tree with an explicit method.

The model is built once. A member sets only its start or its load.
"""

import sys
from functools import cache, partial
from multiprocessing import Pool

sys.exudynFast = True

import exudyn as exu
import exudyn.itemInterface as items
import numpy as np
from mechanisms import MECHANISM, ORIGIN
from serve import CORES, JOB, serve

BODIES = MECHANISM.bodies
Output = exu.OutputVariableType


def turn(angle):
    return np.array([[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]])


def add_tree(mbs):
    """A link for each hinge, of which a body's last has its mass."""
    kinds = [exu.JointType.RevoluteX, exu.JointType.RevoluteY, exu.JointType.RevoluteZ]
    links, last = [], {None: -1}
    for k, body in enumerate(BODIES):
        parent, offset = last[body.parent], body.pivot - (ORIGIN if body.parent is None else BODIES[body.parent].pivot)
        for axis in body.axes:
            weight = float(axis is body.axes[-1])
            links.append((kinds[axis.argmax()], parent, offset, weight * body.mass, weight * body.inertia, body.centre - body.pivot))
            parent, offset = len(links) - 1, ORIGIN
        last[k] = parent
    types, parents, offsets, masses, inertias, centres = map(list, zip(*links))
    zeros = [0] * len(links)
    node = mbs.AddNode(items.NodeGenericODE2("", zeros, zeros, zeros, len(links)))
    tree = mbs.AddObject(
        items.ObjectKinematicTree(
            nodeNumber=node,
            gravity=MECHANISM.gravity,
            jointTypes=types,
            linkParents=parents,
            jointTransformations=exu.Matrix3DList([np.eye(3)] * len(links)),
            jointOffsets=exu.Vector3DList(offsets),
            linkInertiasCOM=exu.Matrix3DList(inertias),
            linkCOMs=exu.Vector3DList(centres),
            linkMasses=masses,
        )
    )

    sensors = {}

    def add_sensor(k, point):
        where = {"objectNumber": tree, "linkNumber": last[k], "localPosition": point - BODIES[k].pivot}
        sensors[(k, *point)] = mbs.AddSensor(items.SensorKinematicTree(**where, writeToFile=False, outputVariableType=Output.Position))
        return point

    MECHANISM.outputs(add_sensor, None)
    return lambda k, point: mbs.GetSensorValues(sensors[(k, *point)]), None


def start_of_bodies(p):
    """The nodes' coordinates and their rates. Planar mechanisms start at rest, and spatial ones in the pose drawn."""
    positions, rates = map(iter, MECHANISM.start(p))
    coordinates, velocities = [], []
    motions = {None: (ORIGIN, 0, ORIGIN, ORIGIN)}
    for k, body in enumerate(BODIES):
        centre, angle, velocity, spin = motions[body.parent]
        if MECHANISM.planar:
            pivot = centre + turn(angle) @ local(body.parent, body.pivot)
            angle = angle + next(positions)
            centre = pivot - turn(angle) @ local(k, body.pivot)
            coordinates += [*centre[:2], angle]
            velocities += [0] * 3
        else:
            relative = sum(axis * next(rates) for axis in body.axes)
            velocity = velocity + np.cross(spin, body.pivot - centre) + (relative if body.slides else 0)
            centre, spin = body.centre, spin + (0 if body.slides else relative)
            velocity = velocity + np.cross(spin, centre - body.pivot)
            coordinates += [0] * 7
            velocities += [*velocity, 0, *spin / 2]
        motions[k] = centre, angle, velocity, spin
    return coordinates, velocities


def add_bodies(mbs):
    objects, nodes = {None: mbs.AddObject(items.ObjectGround())}, []
    for k, body in enumerate(BODIES):
        if MECHANISM.planar:
            nodes.append(mbs.AddNode(items.NodeRigidBody2D(initialCoordinates=[*body.centre[:2], 0])))
            item = items.ObjectRigidBody2D(mass=body.mass, inertia=body.inertia[2, 2], nodeNumber=nodes[k])
        else:
            node = items.NodeRigidBodyEP(referenceCoordinates=[*body.centre, 1, 0, 0, 0])
            moments = body.inertia[[0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]]
            item = items.ObjectRigidBody(mass=body.mass, inertia=moments, nodeNumber=mbs.AddNode(node))
        objects[k] = mbs.AddObject(item)
    connect(mbs, objects)
    place = lambda k, point: mbs.GetObjectOutputBody(objects[k], Output.Position, local(k, point))
    return place, lambda k: mbs.GetNodeOutput(nodes[k], Output.Coordinates)[2]


def local(k, point):
    return point - (ORIGIN if k is None else BODIES[k].centre)


def connect(mbs, objects):
    def marker(k, point, kind=items.MarkerBodyPosition):
        return mbs.AddMarker(kind(bodyNumber=objects[k], localPosition=local(k, point)))

    def pin(a, b, point):
        kind = items.ObjectJointRevolute2D if MECHANISM.planar else items.ObjectJointSpherical
        mbs.AddObject(kind(markerNumbers=[marker(a, point), marker(b, point)]))

    for k, body in enumerate(BODIES):
        if MECHANISM.gravity.any():
            mbs.AddLoad(items.LoadForceVector(markerNumber=marker(k, body.centre), loadVector=body.mass * MECHANISM.gravity))
        if MECHANISM.planar or len(body.axes) == 3:
            pin(body.parent, k, body.pivot)
            continue
        # Single axes lie along x. A universal joint's two become y and z of the joint's frame.
        frame, held = np.eye(3), [0, 1, 1, 1, 1, 1] if body.slides else [1, 1, 1, 0, 1, 1]
        if len(body.axes) == 2:
            frame, held = np.column_stack([np.cross(*body.axes), *body.axes]), [1, 1, 1, 1, 0, 0]
        poses = [(objects[side], exu.HT(rotation=frame, translation=local(side, body.pivot))) for side in (body.parent, k)]
        markers = [mbs.AddMarker(items.MarkerBodyRigid(bodyNumber=number, localHT=pose)) for number, pose in poses]
        mbs.AddObject(items.ObjectJointGeneric(markerNumbers=markers, constrainedAxes=held))
    for loop in MECHANISM.loops:
        pin(*loop)
    if MECHANISM.motor:
        mbs.variables["motor"] = mbs.AddLoad(items.LoadTorqueVector(markerNumber=marker(0, BODIES[0].centre, items.MarkerBodyRigid)))
    if spring := MECHANISM.spring:
        ends = [marker(None, spring["anchor"]), marker(spring["body"], spring["point"])]
        mbs.AddObject(items.ObjectConnectorSpringDamper("", ends, spring["length"], spring["stiffness"]))


IS_TREE = JOB["form"] == "tree"
container = exu.SystemContainer()
mbs = container.AddSystem()
place, angle = (add_tree if IS_TREE else add_bodies)(mbs)
mbs.Assemble()


@cache
def settings_for(setting):
    settings = exu.SimulationSettings()
    settings.solution.file.write = False
    settings.solution.sensors.writePeriod = JOB["end"]
    if len(BODIES) > 2 and not IS_TREE:
        settings.linearSolver.solverType = exu.LinearSolverType.EigenSparse
    stepping = settings.timeIntegration
    stepping.endTime, stepping.verboseMode = JOB["end"], 0
    stepping.solverType = getattr(exu.DynamicSolverType, JOB["method"])
    stepping.newton.useModifiedNewton = True
    stepping.automaticStepSize = not JOB.get("fixed")
    if JOB.get("fixed"):
        stepping.numberOfSteps = round(JOB["end"] / setting)
    else:
        stepping.numberOfSteps = 1
        stepping.minimumStepSize = JOB["end"] / 20_000
        stepping.initialStepSize = JOB["end"] / 100
        stepping.absoluteTolerance = stepping.relativeTolerance = setting
    return settings


def member(setting, p):
    coordinates, velocities = (MECHANISM.start if IS_TREE else start_of_bodies)(p)
    if MECHANISM.motor:
        mbs.SetLoadParameter(mbs.variables["motor"], "loadVector", [0, 0, p])
    mbs.systemData.SetODE2Coordinates(coordinates, exu.ConfigurationType.Initial)
    mbs.systemData.SetODE2Coordinates_t(velocities, exu.ConfigurationType.Initial)
    try:
        exu.SolveDynamic(mbs, settings_for(setting), storeSolver=False, showCausingItems=False, autoAssemble=False)
    except Exception as error:
        print(error, file=sys.stderr)
        return np.nan * np.array(MECHANISM.outputs(place, angle))
    return MECHANISM.outputs(place, angle)


if __name__ == "__main__":
    with Pool(CORES) as pool:
        serve(lambda values, setting: pool.map(partial(member, setting), values.tolist()))
