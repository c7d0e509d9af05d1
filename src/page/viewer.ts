// The mechanism, which can be turned with the pointer or the arrow keys, and moved through time.
import { real } from "../report/numbers.js";
import { type Camera, type Turn, Viewpoint } from "../report/picture/camera.js";
import { markOf, pathsOf, stillPaths } from "../report/picture/paths.js";
import type { Pose } from "../report/picture/pose.js";
import { linesAtFault, type Scene } from "../report/picture/scene.js";
import { byId } from "./elements.js";

const HEIGHT = 520;
const FRAME_MILLISECONDS = 50;
const [RADIANS_A_PIXEL, RADIANS_A_KEY] = [0.01, 0.1];
const KEYS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

interface Shown {
  readonly scene: Scene;
  readonly motions: readonly (readonly Pose[])[];
  readonly viewpoint: Viewpoint;
  turn: Turn;
  camera: Camera;
}

export class Viewer {
  private readonly stage = byId("stage");
  private readonly slider = byId<HTMLInputElement>("time");
  private readonly button = byId<HTMLButtonElement>("play");
  private shown: Shown | undefined;
  private timer: number | undefined;

  constructor() {
    const { stage, slider, button } = this;
    stage.onpointerdown = ({ pointerId }) => stage.setPointerCapture(pointerId);
    stage.onpointermove = ({ pointerId, movementX, movementY }) => {
      if (stage.hasPointerCapture(pointerId))
        this.turnBy(movementX * RADIANS_A_PIXEL, movementY * RADIANS_A_PIXEL);
    };
    stage.onkeydown = (event) => {
      if (!Object.hasOwn(KEYS, event.key)) return;
      event.preventDefault();
      this.turnBy(KEYS[event.key][0] * RADIANS_A_KEY, KEYS[event.key][1] * RADIANS_A_KEY);
    };
    stage.ondblclick = () => this.shown && this.turnTo(this.shown.viewpoint.usual);
    slider.oninput = () => {
      this.play(false);
      this.draw();
    };
    button.onclick = () => this.play(this.timer === undefined);
  }

  /** A pose that could not be assembled is shown in place of the motion, unless the nominal member moves. */
  show(scene: Scene | undefined): void {
    const motions = scene?.given && !scene.hasNominal ? [[scene.given.pose]] : (scene?.motions ?? []);
    byId("viewer").hidden = motions.length === 0;
    this.shown = undefined;
    if (scene && motions.length > 0) {
      const viewpoint = new Viewpoint(motions.flat(), scene.key.up);
      this.shown = {
        scene,
        motions,
        viewpoint,
        turn: viewpoint.usual,
        camera: viewpoint.camera(viewpoint.usual, HEIGHT),
      };
      Object.assign(this.slider, { max: motions[0].length - 1, value: 0 });
    }
    this.play((motions[0]?.length ?? 0) > 1 && !matchMedia("(prefers-reduced-motion: reduce)").matches);
    this.draw();
  }

  private play(isPlaying: boolean): void {
    const { slider } = this;
    clearInterval(this.timer);
    const next = (): void => {
      slider.valueAsNumber = (slider.valueAsNumber + 1) % (Number(slider.max) + 1);
      this.draw();
    };
    this.timer = isPlaying ? window.setInterval(next, FRAME_MILLISECONDS) : undefined;
    this.button.textContent = isPlaying ? "Pause" : "Play";
  }

  private turnBy(across: number, down: number): void {
    if (!this.shown) return;
    const { azimuth, elevation } = this.shown.turn;
    this.turnTo({
      azimuth: azimuth - across,
      elevation: Math.max(-Math.PI / 2, Math.min(elevation + down, Math.PI / 2)),
    });
  }

  private turnTo(turn: Turn): void {
    if (this.shown) Object.assign(this.shown, { turn, camera: this.shown.viewpoint.camera(turn, HEIGHT) });
    this.draw();
  }

  /** The markup holds only numbers and our own class names. */
  private draw(): void {
    if (!this.shown) return;
    const { scene, motions, camera } = this.shown;
    const [leading, ...others] = motions.map(
      (poses) => poses[Math.min(this.slider.valueAsNumber, poses.length - 1)],
    );
    const paths = [
      ...others.flatMap((pose) => pathsOf(scene.key, pose, camera, true)),
      ...pathsOf(scene.key, leading, camera),
      markOf(leading, linesAtFault(scene.key), camera),
    ];
    this.stage.innerHTML = `<svg class="picture" viewBox="0 0 ${camera.width} ${camera.height}">${stillPaths(paths)}</svg>`;
    byId("clock").textContent = leading.t === null ? "as given" : `t = ${real(leading.t)}`;
  }
}
