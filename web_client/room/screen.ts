// A flat picture in the room, and the camera that sees the world through it.
import { MathUtils, Matrix4, PerspectiveCamera, Sphere, Vector3 } from "three";
import type { World } from "../render/world.ts";
import type { Corners } from "./messages.ts";

// On a screen's plane an eye would see it edge-on, so it is kept this far in front.
export const LEAST_EYE_DISTANCE = 0.02;
export const NEAR = 0.1;

const bounds = new Sphere();
const scratch = new Vector3();
const basis = new Matrix4();

export class Screen {
  /** The lower left corner, and the sides that start there. */
  readonly origin: Vector3;
  readonly right: Vector3;
  readonly up: Vector3;
  /** Of unit length and at right angles: along the bottom, upwards, and towards the audience. */
  readonly x: Vector3;
  readonly y: Vector3;
  readonly normal: Vector3;
  readonly width: number;
  readonly height: number;

  constructor([lowerLeft, lowerRight, upperLeft]: Corners) {
    this.origin = new Vector3(...lowerLeft);
    this.right = new Vector3(...lowerRight).sub(this.origin);
    this.up = new Vector3(...upperLeft).sub(this.origin);
    this.x = this.right.clone().normalize();
    this.normal = this.right.clone().cross(this.up).normalize();
    this.y = this.normal.clone().cross(this.x);
    this.width = this.right.length();
    this.height = this.up.dot(this.y);
  }

  /** u and v run from 0 to 1 from the top left. */
  pointAt(u: number, v: number, out = new Vector3()): Vector3 {
    return out
      .copy(this.origin)
      .addScaledVector(this.right, u)
      .addScaledVector(this.up, 1 - v);
  }

  /** Negative behind it. */
  distanceTo(point: Vector3): number {
    return this.normal.dot(point) - this.normal.dot(this.origin);
  }

  /** To within 5 mm, and facing the same way. */
  sharesPlane({ normal, origin }: Screen): boolean {
    return this.normal.dot(normal) > 0.9999 && Math.abs(this.distanceTo(origin)) < 0.005;
  }

  keepInFront(eye: Vector3): Vector3 {
    return eye.addScaledVector(this.normal, Math.max(LEAST_EYE_DISTANCE - this.distanceTo(eye), 0));
  }
}

/** Far enough to take in all of the world. */
export function reachFrom(eye: Vector3, world: World): number {
  world.bounds.getBoundingSphere(bounds);
  return Math.max(8 * (bounds.center.distanceTo(eye) + bounds.radius), 100);
}

/**
 * Its frustum has its apex at the eye and a screen as its base, so the screen fills the viewport
 * whatever their shapes. three.js culls and casts rays by the matrix, and so is right however steep
 * the frustum; `fov` and `aspect` only tell layers how large things appear.
 */
export class OffAxisCamera extends PerspectiveCamera {
  lookThrough(screen: Screen, eye: Vector3, far: number): void {
    const { x, y, normal, width, height } = screen;
    screen.keepInFront(this.position.copy(eye));
    this.quaternion.setFromRotationMatrix(basis.makeBasis(x, y, normal));
    this.updateMatrixWorld();

    scratch.subVectors(screen.origin, this.position);
    const distance = -scratch.dot(normal);
    const near = Math.min(NEAR, distance / 2);
    const lean = screen.up.dot(x) / width;
    const yy = (2 * distance) / height;
    const yz = (2 * scratch.dot(y)) / height;
    // biome-ignore format: rows of a matrix
    this.projectionMatrix.set(
      (2 * distance) / width, -lean * yy, (2 * scratch.dot(x)) / width - lean * yz + 1, 0,
      0, yy, yz + 1, 0,
      0, 0, (far + near) / (near - far), (2 * far * near) / (near - far),
      0, 0, -1, 0,
    );
    this.projectionMatrixInverse.copy(this.projectionMatrix).invert();
    this.near = near;
    this.far = far;
    this.aspect = width / height;
    this.fov = 2 * MathUtils.radToDeg(Math.atan(1 / yy));
  }
}
