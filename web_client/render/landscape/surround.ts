// The land beyond a terrain's edges: rings that start from its own border, so that no crack opens.
import { BufferAttribute, BufferGeometry } from "three";
import type { Land } from "./land.ts";

/** The last ring is this many times the size of the terrain. */
export const SURROUND_REACH = 4;
const RINGS = 56;

function borderOf(points: Float32Array, { size }: Land): number[] {
  const border: number[] = [];
  for (let at = 0; at < points.length; at += 3)
    if (Math.max(Math.abs(points[at]) / size[0], Math.abs(points[at + 2]) / size[2]) > 0.499999)
      border.push(at);
  const angle = (at: number): number => Math.atan2(points[at + 2], points[at]);
  return border.sort((a, b) => angle(a) - angle(b));
}

/** `points` are those of the terrain's mesh. Rings after the first take every other border point. */
export function surroundGeometry(points: Float32Array, land: Land): BufferGeometry {
  const border = borderOf(points, land);
  const stride = border.length > 400 ? 2 : 1;
  const count = Math.ceil(border.length / stride);
  const positions = border.flatMap((at) => [points[at], points[at + 1], points[at + 2]]);
  const vertex = (ring: number, i: number): number => border.length + ring * count + (i % count);
  const triangles: number[] = [];
  for (let i = 0; i < border.length; i++)
    triangles.push(i, (i + 1) % border.length, vertex(0, Math.floor(i / stride)));
  for (let ring = 0; ring < RINGS; ring++) {
    const reach = SURROUND_REACH ** ((ring + 1) / RINGS);
    for (let i = 0; i < count; i++) {
      const x = points[border[i * stride]] * reach;
      const z = points[border[i * stride] + 2] * reach;
      positions.push(x, land.heightAt(x, z), z);
      const inner = ring ? vertex(ring - 1, i + 1) : ((i + 1) % count) * stride;
      triangles.push(inner, vertex(ring, i + 1), vertex(ring, i));
      if (ring) triangles.push(vertex(ring - 1, i), inner, vertex(ring, i));
    }
  }
  const geometry = new BufferGeometry();
  geometry.setAttribute("position", new BufferAttribute(new Float32Array(positions), 3));
  geometry.setIndex(triangles);
  geometry.computeVertexNormals();
  return geometry;
}
