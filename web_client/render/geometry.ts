// A mesh from the stream, as three.js draws it.
import { BufferAttribute, BufferGeometry } from "three";
import { type Assets, arrayOf } from "../stream/assets.ts";
import type { MeshDescription } from "../stream/messages.ts";

/** A drawn vertex is one of possibly several at a welded vertex, or point. Channels go by point. */
export interface StreamedMesh {
  geometry: BufferGeometry;
  pointPositions: Float32Array;
  /** The point of each drawn vertex. */
  points: Uint32Array;
  /** Of drawn vertices. */
  triangles: Uint32Array;
}

/** Copies `size` values for each point to each of its drawn vertices. */
export function spreadToVertices(
  points: Uint32Array,
  values: Float32Array,
  size: number,
  out: Float32Array = new Float32Array(points.length * size),
): Float32Array {
  for (let vertex = 0, at = 0; vertex < points.length; vertex++) {
    const from = points[vertex] * size;
    for (let k = 0; k < size; k++) out[at++] = values[from + k];
  }
  return out;
}

export function readMesh(description: MeshDescription, assets: Assets): StreamedMesh {
  const pointPositions = arrayOf(assets, description.positions, Float32Array);
  const points = arrayOf(assets, description.points, Uint32Array);
  const triangles = arrayOf(assets, description.triangles, Uint32Array);
  const geometry = new BufferGeometry();
  geometry.setIndex(new BufferAttribute(triangles, 1));
  geometry.setAttribute(
    "position",
    new BufferAttribute(spreadToVertices(points, pointPositions, 3), 3),
  );
  const { normals, colors, uv, atlas_uv } = description;
  for (const [name, reference] of Object.entries({
    normal: normals,
    aColor: colors,
    uv,
    aAtlasUv: atlas_uv,
  })) {
    if (!reference) continue;
    geometry.setAttribute(
      name,
      new BufferAttribute(arrayOf(assets, reference, Float32Array), reference.shape?.[1] ?? 1),
    );
  }
  description.parts.forEach((part, index) => {
    geometry.addGroup(3 * part.first, 3 * part.count, index);
  });
  geometry.computeBoundingBox();
  geometry.computeBoundingSphere();
  return { geometry, pointPositions, points, triangles };
}
