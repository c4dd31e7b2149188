// Cuts a mesh into blocks, and each block into pieces. The vertices on a cut stay in all forms of what
// it parts, so no crack opens.
import { Box3, Vector3 } from "three";
import { Coarsening, type Manner } from "./coarsening.ts";
import { partition } from "./partition.ts";

const LEAST_TRIANGLES = 1024;
// Each piece in sight is a call.
const MOST_PIECES = 256;
const PIECES_A_BLOCK = 8;
const [UNUSED, SHARED] = [-1, -2];

export interface Cutting {
  manner: Manner;
  /** The number of a triangle's material. */
  materialOf(triangle: number): number;
  /** The welded vertex of each, if some share one. */
  points?: Uint32Array;
}

export interface Piece {
  /** In the mesh's space. Whoever moves its vertices widens it, and calls `placeAgain`. */
  readonly box: Box3;
  readonly worldBox: Box3;
  readonly material: number;
  readonly coarsening: Coarsening;
  fromEye: number;
}

/** From afar it stands in for its pieces, of whose triangles few would be left but those on the cuts. */
export interface Block {
  readonly whole: Piece;
  readonly pieces: Piece[];
}

/** The middles of their boxes, which the two halves of a grid's cell have in common. */
function middlesOf(triangles: Uint32Array, positions: Float32Array): Float32Array {
  const middles = new Float32Array(triangles.length);
  for (let at = 0; at < triangles.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      const a = positions[3 * triangles[at] + axis];
      const b = positions[3 * triangles[at + 1] + axis];
      const c = positions[3 * triangles[at + 2] + axis];
      middles[at + axis] = (Math.min(a, b, c) + Math.max(a, b, c)) / 2;
    }
  }
  return middles;
}

/** Makes pieces of groups of triangles. Each keeps the vertices that it shares with another of them. */
function pieceMaker(
  triangles: Uint32Array,
  positions: Float32Array,
  { manner, points }: Cutting,
): (group: Uint32Array, material: number) => Piece {
  const pointOf = (vertex: number): number => points?.[vertex] ?? vertex;
  const owners = new Int32Array(
    (points?.reduce((a, b) => Math.max(a, b), 0) ?? positions.length / 3) + 1,
  ).fill(UNUSED);
  const isShared = (vertex: number): boolean => owners[pointOf(vertex)] === SHARED;
  const place = new Vector3();
  let number = 0;
  return (group, material) => {
    const own = new Uint32Array(3 * group.length);
    const box = new Box3();
    for (let at = 0; at < own.length; at++) {
      own[at] = triangles[3 * group[Math.floor(at / 3)] + (at % 3)];
      const point = pointOf(own[at]);
      if (owners[point] === number) continue;
      box.expandByPoint(place.fromArray(positions, 3 * own[at]));
      owners[point] = owners[point] === UNUSED ? number : SHARED;
    }
    number++;
    const coarsening = new Coarsening(own, positions, manner, isShared);
    return { box, worldBox: box.clone(), material, coarsening, fromEye: 0 };
  };
}

export function cut(triangles: Uint32Array, positions: Float32Array, cutting: Cutting): Block[] {
  const count = triangles.length / 3;
  const byMaterial: number[][] = [];
  for (let triangle = 0; triangle < count; triangle++) {
    const material = cutting.materialOf(triangle);
    byMaterial[material] ??= [];
    byMaterial[material].push(triangle);
  }
  const middles = middlesOf(triangles, positions);
  const size = Math.max(LEAST_TRIANGLES, Math.ceil(count / MOST_PIECES));
  const makeWhole = pieceMaker(triangles, positions, cutting);
  const makePiece = pieceMaker(triangles, positions, cutting);
  return byMaterial.flatMap((members, material) =>
    partition(middles, Uint32Array.from(members), PIECES_A_BLOCK * size).map((block) => ({
      whole: makeWhole(block, material),
      pieces: partition(middles, block, size).map((group) => makePiece(group, material)),
    })),
  );
}
