// A mesh cut into pieces, so that a pass draws only those that it sees, the nearest first, each in the
// coarsest form that will do. The vertices between pieces stay in all forms, so no crack opens.
import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  type GeometryGroup,
  Matrix4,
  type Mesh,
  Vector3,
} from "three";
import { Coarsening, type Manner } from "./coarsening.ts";
import { partition } from "./partition.ts";
import type { Selective, Sight } from "./sight.ts";

const LEAST_TRIANGLES = 1024;
// Each piece in sight is a call.
const MOST_PIECES = 256;
const [UNUSED, SHARED] = [-1, -2];

export interface PieceOptions {
  manner: Manner;
  /** The number of a triangle's material. */
  materialOf(triangle: number): number;
  /** The number of a cheaper material that will do for a piece so far away, if there is one. */
  standIn?(piece: Piece, distance: number): number | undefined;
  /** Whether something stands between a camera and all of a piece. */
  isHidden?(piece: Piece): boolean;
  /** In place of the geometry's. */
  triangles?: Uint32Array;
  /** Likewise, where a shader moves them in a known way. */
  positions?: Float32Array;
  /** The welded vertex of each, if some share one. */
  points?: Uint32Array;
  /** The farthest that a shader now moves any vertex, which may be Infinity. */
  reach?(): number;
}

export interface Piece {
  /** In the mesh's space. Whoever moves its vertices widens it, and calls `placeAgain`. */
  readonly box: Box3;
  readonly worldBox: Box3;
  readonly material: number;
  readonly coarsening: Coarsening;
  /** Where its forms are in the index. */
  readonly groups: Map<Uint32Array, GeometryGroup>;
  fromEye: number;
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

function cut(triangles: Uint32Array, positions: Float32Array, options: PieceOptions): Piece[] {
  const count = triangles.length / 3;
  const byMaterial: number[][] = [];
  for (let triangle = 0; triangle < count; triangle++) {
    const material = options.materialOf(triangle);
    byMaterial[material] ??= [];
    byMaterial[material].push(triangle);
  }
  const middles = middlesOf(triangles, positions);
  const size = Math.max(LEAST_TRIANGLES, Math.ceil(count / MOST_PIECES));
  const pointOf = (vertex: number): number => options.points?.[vertex] ?? vertex;
  const owners = new Int32Array(
    (options.points?.reduce((a, b) => Math.max(a, b), 0) ?? positions.length / 3) + 1,
  ).fill(UNUSED);
  const isShared = (vertex: number): boolean => owners[pointOf(vertex)] === SHARED;
  const place = new Vector3();
  let number = 0;
  return byMaterial.flatMap((members, material) =>
    partition(middles, Uint32Array.from(members), size).map((group) => {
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
      const coarsening = new Coarsening(own, positions, options.manner, isShared);
      return { box, worldBox: box.clone(), material, coarsening, groups: new Map(), fromEye: 0 };
    }),
  );
}

const widened = new Box3();
const byDistance = (a: Piece, b: Piece): number => a.fromEye - b.fromEye;

/** The mesh needs a list of materials. Outside passes it keeps its whole geometry. */
export class Pieces implements Selective {
  readonly all: Piece[];
  private readonly whole: BufferGeometry;
  private readonly drawn = new BufferGeometry();
  private index: BufferAttribute;
  private filled = 0;
  private readonly pose = new Matrix4();
  private readonly seen: Piece[] = [];

  constructor(
    private readonly mesh: Mesh,
    private readonly options: PieceOptions,
  ) {
    const { drawn } = this;
    const whole = mesh.geometry;
    const triangles = options.triangles ?? Uint32Array.from(whole.index?.array ?? []);
    const positions = options.positions ?? (whole.attributes.position.array as Float32Array);
    this.whole = whole;
    this.all = cut(triangles, positions, options);
    this.index = new BufferAttribute(new Uint32Array(2 * triangles.length), 1);
    if (!whole.boundingSphere) whole.computeBoundingSphere();
    drawn.setIndex(this.index);
    drawn.attributes = whole.attributes;
    drawn.boundingBox = whole.boundingBox;
    drawn.boundingSphere = whole.boundingSphere;
  }

  placeAgain(piece: Piece): void {
    piece.worldBox.copy(piece.box).applyMatrix4(this.pose);
  }

  select(sight: Sight): void {
    const { mesh, drawn, seen, options } = this;
    if (!mesh.visible || !mesh.layers.test(sight.layers)) return;
    mesh.updateWorldMatrix(true, false);
    if (!this.pose.equals(mesh.matrixWorld)) {
      this.pose.copy(mesh.matrixWorld);
      for (const piece of this.all) this.placeAgain(piece);
    }
    const reach = options.reach?.() ?? 0;
    seen.length = drawn.groups.length = 0;
    for (const piece of this.all) {
      if (reach < Infinity && !sight.sees(widened.copy(piece.worldBox).expandByScalar(reach)))
        continue;
      if (sight.eye && options.isHidden?.(piece)) continue;
      piece.fromEye = sight.eye ? piece.worldBox.distanceToPoint(sight.eye) : 0;
      seen.push(piece);
    }
    for (const piece of seen.sort(byDistance)) {
      const distance = sight.distanceTo(piece.worldBox);
      const group = this.groupOf(piece, piece.coarsening.within(sight.tolerance(distance)));
      group.materialIndex = (sight.eye && options.standIn?.(piece, distance)) || piece.material;
      drawn.groups.push(group);
    }
    mesh.geometry = drawn;
  }

  restore(): void {
    this.mesh.geometry = this.whole;
  }

  dispose(): void {
    this.drawn.dispose();
  }

  private groupOf({ groups }: Piece, triangles: Uint32Array): GeometryGroup {
    const known = groups.get(triangles);
    if (known) return known;
    if (this.filled + triangles.length > this.index.count) this.growIndex();
    const group = { start: this.filled, count: triangles.length };
    groups.set(triangles, group);
    this.index.array.set(triangles, this.filled);
    this.index.addUpdateRange(this.filled, triangles.length);
    this.index.needsUpdate = true;
    this.filled += triangles.length;
    return group;
  }

  private growIndex(): void {
    const larger = new Uint32Array(2 * this.index.count);
    larger.set(this.index.array);
    this.drawn.dispose(); // nothing else frees the old one
    this.index = new BufferAttribute(larger, 1);
    this.drawn.setIndex(this.index);
  }
}
