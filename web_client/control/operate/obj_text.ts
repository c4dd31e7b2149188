// Objects as a Wavefront OBJ file: where they now stand, with their atlas as texture coordinates.
import { Vector3 } from "three";
import type { ObjectView } from "../../render/object_view.ts";

function line(kind: string, values: number[]): string {
  return `${kind} ${values.map((value) => Number(value.toPrecision(7))).join(" ")}`;
}

export function modelText(objects: ObjectView[], library: string, material: string): string {
  const lines = [`mtllib ${library}`];
  const vector = new Vector3();
  let firstPoint = 1;
  let firstVertex = 1;
  for (const { description, mesh, shape } of objects) {
    const { geometry, pointPositions, points, triangles } = shape;
    const { aAtlasUv: uv, normal } = geometry.attributes;
    lines.push(`o ${description.name}`, `usemtl ${material}`);
    for (let at = 0; at < pointPositions.length; at += 3) {
      vector.fromArray(pointPositions, at).applyMatrix4(mesh.matrixWorld);
      lines.push(line("v", vector.toArray()));
    }
    for (let vertex = 0; vertex < points.length; vertex++) {
      vector.fromBufferAttribute(normal, vertex).transformDirection(mesh.matrixWorld);
      lines.push(line("vt", [uv.getX(vertex), 1 - uv.getY(vertex)]), line("vn", vector.toArray()));
    }
    for (let first = 0; first < triangles.length; first += 3) {
      const corners = Array.from(
        triangles.subarray(first, first + 3),
        (vertex) =>
          `${firstPoint + points[vertex]}/${firstVertex + vertex}/${firstVertex + vertex}`,
      );
      lines.push(`f ${corners.join(" ")}`);
    }
    firstPoint += pointPositions.length / 3;
    firstVertex += points.length;
  }
  return `${lines.join("\n")}\n`;
}
