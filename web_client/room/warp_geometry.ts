// The triangles that carry the picture to the output.
import { BufferAttribute, BufferGeometry } from "three";
import type { Point } from "./messages.ts";
import { gridOffset } from "./warp.ts";

/** Nodes of x, y, u, v and intensity. */
export interface WarpMesh {
  rows: number;
  columns: number;
  nodes: Float32Array;
}

const NODE = 5;
// Cells a side, at least, where a grid has to bend them.
const SMOOTH_CELLS = 96;

// It reaches a little past the picture, whose edge the shader then draws smooth.
const FLAT: WarpMesh = {
  rows: 2,
  columns: 2,
  nodes: Float32Array.from(
    [-0.01, 1.01].flatMap((y) => [-0.01, 1.01].flatMap((x) => [x, y, x, y, 1])),
  ),
};

export function warpGeometry(mesh: WarpMesh = FLAT, grid?: Point[][]): BufferGeometry {
  const { rows, columns, nodes } = mesh;
  const across = grid ? Math.ceil(SMOOTH_CELLS / (columns - 1)) : 1;
  const down = grid ? Math.ceil(SMOOTH_CELLS / (rows - 1)) : 1;
  const width = (columns - 1) * across + 1;
  const height = (rows - 1) * down + 1;
  const places = new Float32Array(3 * width * height); // and intensities
  const uvs = new Float32Array(2 * width * height);
  const triangles: number[] = [];
  const node = new Float64Array(NODE);

  for (let j = 0, vertex = 0; j < height; j++) {
    for (let i = 0; i < width; i++, vertex++) {
      const column = Math.min(Math.floor(i / across), columns - 2);
      const row = Math.min(Math.floor(j / down), rows - 2);
      const s = i / across - column;
      const t = j / down - row;
      const a = NODE * (row * columns + column);
      const b = a + NODE * columns;
      for (let k = 0; k < NODE; k++)
        node[k] =
          (1 - t) * ((1 - s) * nodes[a + k] + s * nodes[a + NODE + k]) +
          t * ((1 - s) * nodes[b + k] + s * nodes[b + NODE + k]);
      for (let axis = 0; axis < 2; axis++) {
        places[3 * vertex + axis] = node[axis] + gridOffset(grid, node[0], node[1], axis);
        uvs[2 * vertex + axis] = node[2 + axis];
      }
      places[3 * vertex + 2] = node[4];
      const drawn =
        Math.min(nodes[a + 4], nodes[a + NODE + 4], nodes[b + 4], nodes[b + NODE + 4]) >= 0;
      if (drawn && i < width - 1 && j < height - 1)
        triangles.push(
          vertex,
          vertex + 1,
          vertex + width,
          vertex + 1,
          vertex + width + 1,
          vertex + width,
        );
    }
  }
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(places, 3))
    .setAttribute("uv", new BufferAttribute(uvs, 2))
    .setIndex(triangles);
}
