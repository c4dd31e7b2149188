// Sorts blades into tiles seen from above, so that a view draws only those that it can see.
import {
  Box3,
  BufferAttribute,
  DataTexture,
  FloatType,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  RGBAFormat,
  Sphere,
  Vector3,
} from "three";
import type { LeanFieldDescription } from "./lean_field.ts";

export const ROOTS_WIDTH = 2048;
// An instance is many blades, as no GPU is kept busy by instances of seven vertices.
const BATCH = 64;
const TILES_ACROSS = 10;
// Across and along a blade: three tapering parts.
const OUTLINE = [-1, 0, 1, 0, -0.95, 0.4, 0.95, 0.4, -0.62, 0.74, 0.62, 0.74, 0, 1];
const TRIANGLES = [0, 1, 2, 2, 1, 3, 2, 3, 4, 4, 3, 5, 4, 5, 6];

export interface BladeTile {
  /** `position` is across, along, and the blade's texel counted from the instance's `aFirst`. */
  geometry: InstancedBufferGeometry;
  /** Round its roots. */
  sphere: Sphere;
}

export interface BladeTiles {
  /** A texel is a root, and its normal as three bytes. Those that only fill a batch are 0. */
  texture: DataTexture;
  tiles: BladeTile[];
}

function batch(): { position: BufferAttribute; index: BufferAttribute } {
  const corners: number[] = [];
  const indices: number[] = [];
  for (let blade = 0; blade < BATCH; blade++) {
    indices.push(...TRIANGLES.map((index) => index + corners.length / 3));
    for (let at = 0; at < OUTLINE.length; at += 2)
      corners.push(OUTLINE[at], OUTLINE[at + 1], blade);
  }
  return {
    position: new BufferAttribute(new Float32Array(corners), 3),
    index: new BufferAttribute(new Uint16Array(indices), 1),
  };
}

// Tiles shrink towards the focus as cells do. The warp needs only arithmetic that every browser
// rounds alike, because a blade's looks come from its texel's number.
function groupByTile(roots: Float32Array, { centre, focus }: LeanFieldDescription): number[][] {
  const box = new Box3().setFromArray(roots);
  const warp = (place: number, axis: number): number => {
    const offset = place - centre[axis];
    return focus > 0 ? offset / (Math.abs(offset) + 2 * focus) : offset;
  };
  const share = (blade: number, axis: number): number => {
    const low = warp(box.min.getComponent(axis), axis);
    const range = warp(box.max.getComponent(axis), axis) - low + 1e-6;
    return Math.floor((TILES_ACROSS * (warp(roots[3 * blade + axis], axis) - low)) / range);
  };
  const groups = Array.from({ length: TILES_ACROSS ** 2 }, (): number[] => []);
  for (let blade = 0; blade < roots.length / 3; blade++)
    groups[Math.min(share(blade, 2) * TILES_ACROSS + share(blade, 0), groups.length - 1)].push(
      blade,
    );
  return groups.filter((group) => group.length);
}

export function tileBlades(
  roots: Float32Array,
  normals: Int16Array,
  field: LeanFieldDescription,
): BladeTiles {
  const groups = groupByTile(roots, field);
  const rows = Math.ceil((roots.length / 3 + groups.length * BATCH) / ROOTS_WIDTH);
  const texels = new Float32Array(4 * ROOTS_WIDTH * rows);
  const { position, index } = batch();
  const root = new Vector3();
  let first = 0;
  const tiles = groups.map((group) => {
    const box = new Box3();
    group.forEach((blade, at) => {
      box.expandByPoint(root.fromArray(roots, 3 * blade));
      root.toArray(texels, 4 * (first + at));
      for (let axis = 0; axis < 3; axis++)
        texels[4 * (first + at) + 3] += (normals[3 * blade + axis] + 128) << (8 * axis);
    });
    const geometry = new InstancedBufferGeometry().setIndex(index);
    geometry.instanceCount = Math.ceil(group.length / BATCH);
    const firsts = new Float32Array(geometry.instanceCount).map((_, at) => first + at * BATCH);
    geometry.setAttribute("position", position);
    geometry.setAttribute("aFirst", new InstancedBufferAttribute(firsts, 1));
    first += geometry.instanceCount * BATCH;
    return { geometry, sphere: box.getBoundingSphere(new Sphere()) };
  });
  const texture = new DataTexture(texels, ROOTS_WIDTH, rows, RGBAFormat, FloatType);
  texture.needsUpdate = true;
  return { texture, tiles };
}
