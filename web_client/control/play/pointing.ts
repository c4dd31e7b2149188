// The tablet as a spray can: it stands at the room's eye, and points where its back faces.
import {
  Euler,
  MathUtils,
  PerspectiveCamera,
  Quaternion,
  type Raycaster,
  Vector2,
  Vector3,
  type WebGLRenderer,
} from "three";
import type { World } from "../../render/world.ts";
import { reachFrom } from "../../room/screen.ts";
import type { Vantage } from "../../touch/vantage.ts";

const UP = new Vector3(0, 1, 0);
const BACK = new Vector3(0, 0, 1);
// The sensors' world has Z up, and ours Y.
const Z_UP_TO_Y_UP = new Quaternion().setFromAxisAngle(new Vector3(1, 0, 0), -Math.PI / 2);
const MIDDLE = new Vector2();
const WALL_DISTANCE = 3;

/** Browsers keep motion sensors from pages that came over plain HTTP. */
export function canPoint(): boolean {
  return isSecureContext && "DeviceOrientationEvent" in window && navigator.maxTouchPoints > 0;
}

/** "prompt" means that the browser wants to ask the user, which it does only from within a tap. */
export async function askToPoint(): Promise<PermissionState> {
  const events = DeviceOrientationEvent as { requestPermission?: () => Promise<PermissionState> };
  return (await events.requestPermission?.().catch(() => "prompt" as const)) ?? "granted";
}

/**
 * How far the page is turned from the sensors' axes, in degrees. An iPad's are those of portrait,
 * as `window.orientation` has it, while its `screen.orientation` counts from landscape.
 */
function pageTurn(): number {
  return window.orientation ?? screen.orientation?.angle ?? 0;
}

export class PointingVantage implements Vantage {
  readonly steering = null;
  private readonly camera = new PerspectiveCamera(60);
  private readonly sensed = new Quaternion();
  private readonly turn = new Quaternion();
  /** Sensors know no north indoors, so the first heading counts as the front wall's. */
  private heading: Quaternion | null = null;

  constructor() {
    addEventListener("deviceorientation", this.sense);
  }

  dispose(): void {
    removeEventListener("deviceorientation", this.sense);
  }

  goHome(): void {
    this.heading = null;
  }

  draw(renderer: WebGLRenderer, world: World): void {
    const { camera } = this;
    camera.position.fromArray(world.playback.moment.eye);
    camera.aspect = renderer.domElement.width / renderer.domElement.height;
    camera.far = reachFrom(camera.position, world);
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    world.draw(renderer, camera);
  }

  aim(_place: Vector2, raycaster: Raycaster): number {
    this.camera.updateMatrixWorld();
    raycaster.setFromCamera(MIDDLE, this.camera);
    return WALL_DISTANCE;
  }

  private readonly sense = ({ alpha, beta, gamma }: DeviceOrientationEvent): void => {
    if (alpha === null || beta === null || gamma === null) return;
    const { degToRad } = MathUtils;
    this.sensed
      .setFromEuler(new Euler(degToRad(beta), degToRad(gamma), degToRad(alpha), "ZXY"))
      .premultiply(Z_UP_TO_Y_UP)
      .multiply(this.turn.setFromAxisAngle(BACK, -degToRad(pageTurn())));
    this.heading ??= new Quaternion().setFromAxisAngle(
      UP,
      -new Euler().setFromQuaternion(this.sensed, "YXZ").y,
    );
    this.camera.quaternion.multiplyQuaternions(this.heading, this.sensed);
  };
}
