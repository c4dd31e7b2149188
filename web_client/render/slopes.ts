// The gradient of a value over a mesh: for each point, the mean of its triangles' by area.
import { Vector3 } from "three";
import type { StreamedMesh } from "./geometry.ts";

export class Slopes {
  /** For each point: its value, then its gradient. */
  readonly result: Float32Array;
  private readonly corners: Uint32Array;
  /** For each triangle, its gradient times its area for a unit rise at its second and third corners. */
  private readonly rises: Float32Array;
  private readonly inverseAreas: Float32Array;

  /** The result has space for at least `capacity` points. */
  constructor({ pointPositions, points, triangles }: Omit<StreamedMesh, "geometry">, capacity = 0) {
    const pointCount = pointPositions.length / 3;
    this.result = new Float32Array(4 * Math.max(pointCount, capacity));
    this.corners = triangles.map((vertex) => points[vertex]);
    this.rises = new Float32Array(2 * triangles.length);
    const areas = new Float32Array(pointCount);
    const [a, ab, ac, normal] = Array.from({ length: 4 }, () => new Vector3());
    for (let at = 0; at < triangles.length; at += 3) {
      a.fromArray(pointPositions, 3 * this.corners[at]);
      ab.fromArray(pointPositions, 3 * this.corners[at + 1]).sub(a);
      ac.fromArray(pointPositions, 3 * this.corners[at + 2]).sub(a);
      const area = normal.crossVectors(ab, ac).length();
      normal.normalize();
      ac.cross(normal).toArray(this.rises, 2 * at);
      normal.cross(ab).toArray(this.rises, 2 * at + 3);
      for (let k = 0; k < 3; k++) areas[this.corners[at + k]] += area;
    }
    this.inverseAreas = areas.map((area) => (area > 1e-30 ? 1 / area : 0));
  }

  /** Point 0's value is at `first`. */
  update(values: Float32Array, first: number): void {
    const { result, corners, rises, inverseAreas } = this;
    result.fill(0);
    for (let at = 0; at < corners.length; at += 3) {
      const base = values[first + corners[at]];
      const second = values[first + corners[at + 1]] - base;
      const third = values[first + corners[at + 2]] - base;
      if (second === 0 && third === 0) continue;
      const x = second * rises[2 * at] + third * rises[2 * at + 3];
      const y = second * rises[2 * at + 1] + third * rises[2 * at + 4];
      const z = second * rises[2 * at + 2] + third * rises[2 * at + 5];
      for (let k = 0; k < 3; k++) {
        const out = 4 * corners[at + k];
        result[out + 1] += x;
        result[out + 2] += y;
        result[out + 3] += z;
      }
    }
    for (let point = 0; point < inverseAreas.length; point++) {
      result[4 * point] = values[first + point];
      for (let k = 1; k < 4; k++) result[4 * point + k] *= inverseAreas[point];
    }
  }
}
