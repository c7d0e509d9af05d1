"""Exudyn's ParameterVariation, in its fast build: bodies and joints, or a kinematic tree with an explicit method."""

import sys

sys.exudynFast = True

import exudyn as exu
import exudyn.itemInterface as items
import numpy as np
from exudyn.processing import ParameterVariation
from mechanisms import MECHANISM, ORIGIN
from serve import CORES, JOB, serve

BODIES = MECHANISM.bodies
Output = exu.OutputVariableType


def turn(angle):
    return np.array([[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]])


def add_tree(mbs, p):
    """A link for each hinge, of which a body's last has its mass."""
    positions, rates = MECHANISM.start(p)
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
    node = mbs.AddNode(items.NodeGenericODE2("", [0] * len(links), positions, rates, len(links)))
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


def add_bodies(mbs, p):
    """Planar mechanisms start at rest, and spatial ones in the pose drawn."""
    positions, rates = map(iter, MECHANISM.start(p))
    objects, nodes = {None: mbs.AddObject(items.ObjectGround())}, []
    motions = {None: (ORIGIN, 0, ORIGIN, ORIGIN)}
    for k, body in enumerate(BODIES):
        centre, angle, velocity, spin = motions[body.parent]
        if MECHANISM.planar:
            pivot = centre + turn(angle) @ local(body.parent, body.pivot)
            angle = angle + next(positions)
            centre = pivot - turn(angle) @ local(k, body.pivot)
            nodes.append(mbs.AddNode(items.NodeRigidBody2D(initialCoordinates=[*centre[:2], angle])))
            item = items.ObjectRigidBody2D(mass=body.mass, inertia=body.inertia[2, 2], nodeNumber=nodes[k])
        else:
            relative = sum(axis * next(rates) for axis in body.axes)
            velocity = velocity + np.cross(spin, body.pivot - centre) + (relative if body.slides else 0)
            centre, spin = body.centre, spin + (0 if body.slides else relative)
            velocity = velocity + np.cross(spin, centre - body.pivot)
            node = items.NodeRigidBodyEP(referenceCoordinates=[*centre, 1, 0, 0, 0], initialVelocities=[*velocity, 0, *spin / 2])
            moments = body.inertia[[0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]]
            item = items.ObjectRigidBody(mass=body.mass, inertia=moments, nodeNumber=mbs.AddNode(node))
        motions[k], objects[k] = (centre, angle, velocity, spin), mbs.AddObject(item)
    connect(mbs, objects, p)
    place = lambda k, point: mbs.GetObjectOutputBody(objects[k], Output.Position, local(k, point))
    return place, lambda k: mbs.GetNodeOutput(nodes[k], Output.Coordinates)[2]


def local(k, point):
    return point - (ORIGIN if k is None else BODIES[k].centre)


def connect(mbs, objects, p):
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
        mbs.AddLoad(items.LoadTorqueVector(markerNumber=marker(0, BODIES[0].centre, items.MarkerBodyRigid), loadVector=[0, 0, p]))
    if spring := MECHANISM.spring:
        ends = [marker(None, spring["anchor"]), marker(spring["body"], spring["point"])]
        mbs.AddObject(items.ObjectConnectorSpringDamper("", ends, spring["length"], spring["stiffness"]))


def member(parameters):
    setting = parameters["functionData"]["setting"]
    container = exu.SystemContainer()
    mbs = container.AddSystem()
    place, angle = (add_tree if JOB["form"] == "tree" else add_bodies)(mbs, parameters["p"])
    mbs.Assemble()
    settings = exu.SimulationSettings()
    settings.solution.file.write = False
    settings.solution.sensors.writePeriod = JOB["end"]
    if len(BODIES) > 2 and JOB["form"] == "joints":
        settings.linearSolver.solverType = exu.LinearSolverType.EigenSparse
    stepping = settings.timeIntegration
    stepping.endTime, stepping.verboseMode = JOB["end"], 0
    stepping.newton.useModifiedNewton = True
    stepping.automaticStepSize = not JOB.get("fixed")
    if JOB.get("fixed"):
        stepping.numberOfSteps = round(JOB["end"] / setting)
    else:
        stepping.numberOfSteps = 1
        stepping.minimumStepSize = JOB["end"] / 20_000
        stepping.initialStepSize = JOB["end"] / 100
        stepping.absoluteTolerance = stepping.relativeTolerance = setting
    try:
        exu.SolveDynamic(mbs, settings, getattr(exu.DynamicSolverType, JOB["method"]))
    except Exception as error:
        print(f"Error: {error}", file=sys.stderr)
        return None
    return MECHANISM.outputs(place, angle)


def solve(values, setting):
    _, rows = ParameterVariation(
        member,
        {"p": values.tolist()},
        useMultiProcessing=True,
        numberOfThreads=CORES,
        showProgress=False,
        parameterFunctionData={"setting": setting},
    )
    return [[np.nan]] * len(rows) if any(row is None for row in rows) else rows


if __name__ == "__main__":
    serve(solve)
