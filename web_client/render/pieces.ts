// A mesh cut into pieces, so that a pass draws only those that it sees, the nearest first, each in the
// coarsest form that will do.
import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  type GeometryGroup,
  Matrix4,
  type Mesh,
} from "three";
import { type Block, type Cutting, cut, type Piece } from "./piece_cutting.ts";
import type { Occluder, Selective, Sight } from "./sight.ts";

// A block is drawn whole once no more than this share of its triangles is left.
const WHOLE_BELOW = 1 / 6;

export interface PieceOptions extends Cutting {
  /** The number of a cheaper material that will do for a piece so far away, if there is one. */
  standIn?(piece: Piece, distance: number): number | undefined;
  occluder?: Occluder;
  /** In place of the geometry's. */
  triangles?: Uint32Array;
  /** Likewise, where a shader moves them in a known way. */
  positions?: Float32Array;
  /** The farthest that a shader now moves any vertex, which may be Infinity. */
  reach?(): number;
}

/** Where a form is in the index. It lacks what the occluder hid in that `view`. */
interface Stored extends GeometryGroup {
  view: number;
}

const widened = new Box3();
const byDistance = (a: Piece, b: Piece): number => a.fromEye - b.fromEye;

/** The mesh needs a list of materials. Outside passes it keeps its whole geometry. */
export class Pieces implements Selective {
  readonly all: Piece[];
  private readonly blocks: Block[];
  private readonly positions: Float32Array;
  private readonly whole: BufferGeometry;
  private readonly drawn = new BufferGeometry();
  private index: BufferAttribute;
  private filled = 0;
  private readonly complete = new Map<Uint32Array, Stored>();
  private readonly trimmed = new Map<Uint32Array, Stored>();
  private readonly pose = new Matrix4();
  private readonly seen: Piece[] = [];

  constructor(
    private readonly mesh: Mesh,
    private readonly options: PieceOptions,
  ) {
    const { drawn } = this;
    const whole = mesh.geometry;
    const triangles = options.triangles ?? Uint32Array.from(whole.index?.array ?? []);
    this.positions = options.positions ?? (whole.attributes.position.array as Float32Array);
    this.whole = whole;
    this.blocks = cut(triangles, this.positions, options);
    this.all = this.blocks.flatMap(({ pieces }) => pieces);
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
    for (const block of this.blocks) this.addSeen(block, sight, reach);
    const view = (sight.eye && options.occluder?.steadyView) || 0;
    for (const piece of seen)
      piece.fromEye = sight.eye ? piece.worldBox.distanceToPoint(sight.eye) : 0;
    for (const piece of seen.sort(byDistance)) {
      const distance = sight.distanceTo(piece.worldBox);
      const group = this.groupOf(piece.coarsening.within(sight.tolerance(distance)), view);
      group.materialIndex = (sight.eye && options.standIn?.(piece, distance)) || piece.material;
      if (group.count) drawn.groups.push(group);
    }
    mesh.geometry = drawn;
  }

  restore(): void {
    this.mesh.geometry = this.whole;
  }

  dispose(): void {
    this.drawn.dispose();
  }

  /** Whether a block is drawn whole does not depend on which of its pieces are in sight. */
  private addSeen({ whole, pieces }: Block, sight: Sight, reach: number): void {
    const { seen, options } = this;
    const first = seen.length;
    whole.worldBox.makeEmpty();
    for (const piece of pieces) {
      whole.worldBox.union(piece.worldBox);
      if (reach < Infinity && !sight.sees(widened.copy(piece.worldBox).expandByScalar(reach)))
        continue;
      if (!(sight.eye && options.occluder?.hides(piece.box))) seen.push(piece);
    }
    if (seen.length === first || pieces.length === 1) return;
    if (
      !whole.coarsening.keepsAtMost(WHOLE_BELOW, sight.tolerance(sight.distanceTo(whole.worldBox)))
    )
      return;
    seen.length = first;
    seen.push(whole);
  }

  private groupOf(form: Uint32Array, view: number): GeometryGroup {
    const store = view ? this.trimmed : this.complete;
    const stored = store.get(form) ?? this.reserve(form.length);
    if (stored.view === view) return stored;
    store.set(form, stored);
    const { index, positions, options } = this;
    let end = stored.start;
    for (let at = 0; at < form.length; at += 3) {
      if (view && options.occluder?.hidesTriangle(positions, form[at], form[at + 1], form[at + 2]))
        continue;
      for (let k = 0; k < 3; k++) index.array[end++] = form[at + k];
    }
    stored.count = end - stored.start;
    stored.view = view;
    index.addUpdateRange(stored.start, form.length);
    index.needsUpdate = true;
    return stored;
  }

  private reserve(length: number): Stored {
    if (this.filled + length > this.index.count) {
      const larger = new Uint32Array(2 * this.index.count);
      larger.set(this.index.array);
      this.drawn.dispose(); // nothing else frees the old one
      this.index = new BufferAttribute(larger, 1);
      this.drawn.setIndex(this.index);
    }
    this.filled += length;
    return { start: this.filled - length, count: 0, view: -1 };
  }
}
