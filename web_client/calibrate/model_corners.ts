// The corners of a model: the places that can be told on the real thing.
import { MathUtils, Vector3 } from "three";
import type { StreamedMesh } from "../render/geometry.ts";

const LEAST_DEFECT = MathUtils.degToRad(25);

/** Where the faces' angles are far from adding up to a full turn, as they do even along an edge. */
export function cornersOf({ pointPositions, points, triangles }: StreamedMesh): Vector3[] {
  const angles = new Float32Array(pointPositions.length / 3);
  // For each point, the points after it less those before it, which cancel unless it is on a border.
  const unmatched = new Int32Array(angles.length);
  const [place, next, last] = [new Vector3(), new Vector3(), new Vector3()];
  for (let at = 0; at < triangles.length; at++) {
    const first = at - (at % 3);
    const point = points[triangles[at]];
    const after = points[triangles[first + ((at + 1) % 3)]];
    const before = points[triangles[first + ((at + 2) % 3)]];
    unmatched[point] += after - before;
    place.fromArray(pointPositions, 3 * point);
    next.fromArray(pointPositions, 3 * after).sub(place);
    last.fromArray(pointPositions, 3 * before).sub(place);
    angles[point] += next.angleTo(last);
  }
  const corners: Vector3[] = [];
  angles.forEach((angle, point) => {
    // The border of an open sheet has half a turn.
    const defect = Math.abs(angle - (unmatched[point] ? 1 : 2) * Math.PI);
    if (defect > LEAST_DEFECT) corners.push(new Vector3().fromArray(pointPositions, 3 * point));
  });
  return corners;
}
