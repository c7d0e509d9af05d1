// The mechanism, moving. SVG animates itself, so the report needs no script.
import { inWords } from "../../input/wording.js";
import { escaped, note } from "../html.js";
import { real, whole } from "../numbers.js";
import { type Camera, Viewpoint } from "../picture/camera.js";
import { markOf, pathsOf, stillPaths } from "../picture/paths.js";
import type { Pose } from "../picture/pose.js";
import { linesAtFault, type Scene } from "../picture/scene.js";

const SECONDS = 6;

/** A member that ends early stays in its last pose. */
function animated(
  { key }: Scene,
  poses: readonly Pose[],
  frames: number,
  camera: Camera,
  isFaint: boolean,
): string {
  const drawn = Array.from({ length: frames }, (_, k) =>
    pathsOf(key, poses[Math.min(k, poses.length - 1)], camera, isFaint),
  );
  return drawn[0]
    .map(([classes, first], layer) => {
      const values = drawn.map((paths) => paths[layer][1]);
      if (values.every((commands) => commands === first)) return stillPaths([[classes, first]]);
      const animation = `<animate attributeName="d" dur="${SECONDS}s" repeatCount="indefinite" values="${values.map((commands) => commands || "M-99 0").join(";")}"/>`;
      return `<path class="${classes}" d="${first}">${animation}</path>`;
    })
    .join("");
}

const framed = ({ width, height }: Camera, label: string, markup: string): string =>
  `<svg class="picture" viewBox="0 0 ${width} ${height}" role="img" aria-label="${escaped(label)}">${markup}</svg>`;

const bearings = ({ span, axes }: Camera): string =>
  `The picture is ${real(span, 2)} wide, ${axes ? `with ${axes[0]} to the right and ${axes[1]} upwards` : "and seen at an angle from above"}.`;

function motionFigure(scene: Scene): string {
  const { key, motions, hasNominal } = scene;
  const [leading, ...others] = motions;
  const camera = new Viewpoint(motions.flat(), key.up).camera();
  const layers = (draw: (poses: readonly Pose[], isFaint: boolean) => string): string =>
    others.map((poses) => draw(poses, true)).join("") + draw(leading, false);
  const still = layers((poses, isFaint) => stillPaths(pathsOf(key, poses[0], camera, isFaint)));
  const moving = layers((poses, isFaint) => animated(scene, poses, leading.length, camera, isFaint));
  const [from, to] = [leading[0].t ?? 0, leading[leading.length - 1].t ?? 0];
  const subject = `${hasNominal ? "The nominal member" : "One member"} ${from < to ? `from t = ${real(from)} to ${real(to)}` : "at its start"}`;
  const markup = from < to ? `<g class="moving">${moving}</g><g class="still">${still}</g>` : still;
  const faint = others.length > 0 ? `, with ${whole(others.length)} more drawn faintly` : "";
  return `<figure>${framed(camera, subject, markup)}${note(`${subject}${faint}. ${bearings(camera)}${scene.follows ? " It moves along with each member." : ""}`)}</figure>`;
}

function givenFigure({ key }: Scene, { member, pose }: NonNullable<Scene["given"]>): string {
  const camera = new Viewpoint([pose], key.up).camera();
  const marked = linesAtFault(key);
  const joints = [...new Set(marked.map((k) => `"${key.lines[k].name}"`))];
  const fault =
    joints.length > 0
      ? ` Rings mark the ${joints.length > 1 ? "joints" : "joint"} ${inWords(joints)}, which assembly could not close.`
      : key.unmet?.length
        ? ` Assembly could not meet ${inWords(key.unmet.map((name) => `"${name}"`))}.`
        : "";
  const subject = `The pose that was given for ${member === null ? "the nominal member" : `member ${whole(member)}`}`;
  const markup = stillPaths([...pathsOf(key, pose, camera), markOf(pose, marked, camera)]);
  return `<figure>${framed(camera, subject, markup)}${note(`${subject}.${fault} ${bearings(camera)}`)}</figure>`;
}

export const pictures = (scene: Scene | undefined): string =>
  scene
    ? (scene.given ? givenFigure(scene, scene.given) : "") +
      (scene.motions.length > 0 ? motionFigure(scene) : "")
    : "";
