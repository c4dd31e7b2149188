// How large a camera sees a video region.
import { type Camera, Matrix4, type Object3D, Vector4 } from "three";
import type { VideoRegion } from "../stream/messages.ts";

const SIDE = 5;
const CELL_CORNERS = [0, 1, SIDE, SIDE + 1];
const toClip = new Matrix4();
const clipped = Array.from({ length: SIDE * SIDE }, () => new Vector4());
const outside = new Uint8Array(SIDE * SIDE);

function planesOutside({ x, y, w }: Vector4): number {
  return +(x < -w) | (+(x > w) << 1) | (+(y < -w) << 2) | (+(y > w) << 3) | (+(w <= 0) << 4);
}

function distance(points: number[], a: number, b: number): number {
  const [i, k] = [3 * a, 3 * b];
  return Math.hypot(
    points[i] - points[k],
    points[i + 1] - points[k + 1],
    points[i + 2] - points[k + 2],
  );
}

/**
 * The most pixels along one of the whole picture's texels, or 0 if the region is out of sight. One
 * that is not placed is taken to be part of a picture `span` texels long that fills the viewport.
 */
export function magnificationOf(
  { points, core }: VideoRegion,
  span: number,
  object: Object3D,
  camera: Camera,
  viewport: Vector4,
): number {
  if (!points) return Math.max(viewport.z, viewport.w) / span;
  toClip
    .multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse)
    .multiply(object.matrixWorld);
  for (let i = 0; i < clipped.length; i++) {
    clipped[i].set(points[3 * i], points[3 * i + 1], points[3 * i + 2], 1).applyMatrix4(toClip);
    outside[i] = planesOutside(clipped[i]);
  }
  const lens = camera.projectionMatrix.elements;
  const focalLength = Math.max(Math.abs(lens[0]) * viewport.z, Math.abs(lens[5]) * viewport.w) / 2;
  let most = 0;
  for (let first = 0; first < SIDE * (SIDE - 1); first++) {
    if (first % SIDE === SIDE - 1) continue;
    let hidden = -1;
    let depth = 0;
    for (const corner of CELL_CORNERS) {
      hidden &= outside[first + corner];
      depth += Math.abs(clipped[first + corner].w) / CELL_CORNERS.length;
    }
    if (hidden) continue;
    const metres = Math.max(
      distance(points, first, first + 1) / core[2],
      distance(points, first, first + SIDE) / core[3],
    );
    most = Math.max(most, (focalLength * metres * (SIDE - 1)) / depth);
  }
  return most;
}
