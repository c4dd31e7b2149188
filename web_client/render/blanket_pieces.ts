// Keeps the boxes of a blanket's pieces round the snow that lies on them, and tells the shadows where
// it has changed.
import type { Box3, Mesh } from "three";
import { type BlanketMesh, LIP_RINGS } from "./blanket_mesh.ts";
import { MANNERS } from "./coarsening.ts";
import type { Piece } from "./piece_cutting.ts";
import type { Pieces } from "./pieces.ts";
import type { World } from "./world.ts";

// A shadow is drawn again when the depth has changed by this share of its texels.
const UNSEEN_CHANGE = 0.5;
// For each ring of a lip, roughly: how far out and how high it is, in cells.
const LIP_SHAPE = [
  [0, 1],
  [0.4, 0.8],
  [0.6, 0.4],
  [0.4, 0],
  [-0.6, 0],
];

// Of each ring of the rim, one vertex in this many is kept. A rim of fewer vertices keeps more.
const RIM_STRIDES = [4, 16, 32, 32];
const FEWEST_THINNED = 1024;
// From this many cells or shadow texels away, whichever is more, neither grain nor texels can be seen.
const FAR_CELLS = 120;
const FAR_TEXELS = 450;

/** The defines of the mesh's materials. */
export const BLANKET_MATERIALS = [
  {},
  { RIM: true, FAR: true, ONE_SHADOW_TAP: true },
  { FAR: true, ONE_SHADOW_TAP: true },
];
const [NEAR, RIM, FAR] = BLANKET_MATERIALS.keys();

export interface BlanketLayout {
  mesh: BlanketMesh;
  cell: number;
  /** The depths that each vertex is lifted by, four at a time, by their places in the channel. */
  places: ArrayLike<number>[];
  middle: { x: number; z: number };
}

interface Watched {
  piece: Piece;
  bare: Box3;
  places: Uint32Array;
  /** When its shadow was last disturbed. */
  depths: Float32Array;
  deepest: number;
}

/** As the shader puts them, under a thin cover. */
function usualPositions({ mesh, cell, middle }: BlanketLayout, surround: number): Float32Array {
  const positions = mesh.positions.slice();
  for (let vertex = 0, at = 0; at < positions.length; vertex++, at += 3) {
    const ring = mesh.lips[4 * vertex + 2];
    if (mesh.lips[4 * vertex + 3] && surround > 0) {
      const [x, z] = [positions[at] - middle.x, positions[at + 2] - middle.z];
      const scale = (surround * 0.25 ** (LIP_RINGS - ring)) / Math.sqrt(x * x + z * z);
      positions[at] += scale * x;
      positions[at + 2] += scale * z;
    } else {
      positions[at] += cell * LIP_SHAPE[ring][0] * mesh.lips[4 * vertex];
      positions[at + 1] += cell * (LIP_SHAPE[ring][1] - 1);
      positions[at + 2] += cell * LIP_SHAPE[ring][0] * mesh.lips[4 * vertex + 1];
    }
  }
  return positions;
}

/** The rim's outer rings keep few of their vertices, or the far ground would be all slivers. */
function thinRim({ lips, triangles, rim }: BlanketMesh): Uint32Array {
  const standIns = new Uint32Array(lips.length / 4).map((_, vertex) => vertex);
  for (const stretch of rim) {
    const scale = Math.min(stretch.length / FEWEST_THINNED, 1);
    RIM_STRIDES.forEach((most, ring) => {
      const stride = Math.ceil(scale * most);
      stretch.forEach((first, along) => {
        standIns[first + ring] = stretch[along - (along % stride)] + ring;
      });
    });
  }
  const kept = triangles.map((vertex) => standIns[vertex]);
  let count = 0;
  for (let at = 0; at < kept.length; at += 3) {
    if (kept[at] === kept[at + 1] || kept[at + 1] === kept[at + 2] || kept[at + 2] === kept[at])
      continue;
    kept.copyWithin(count, at, at + 3);
    count += 3;
  }
  return kept.subarray(0, count);
}

function watch(piece: Piece, { places }: BlanketLayout): Watched {
  const own = new Set<number>();
  for (const vertex of new Set(piece.coarsening.triangles))
    for (const list of places) for (let k = 0; k < 4; k++) own.add(list[4 * vertex + k]);
  const depths = new Float32Array(own.size);
  return {
    piece,
    bare: piece.box.clone(),
    places: Uint32Array.from(own).sort(),
    depths,
    deepest: -1,
  };
}

export class BlanketPieces {
  private readonly pieces: Pieces;
  private readonly watched: Watched[];

  constructor(
    private readonly world: World,
    drawn: Mesh,
    private readonly layout: BlanketLayout,
    readonly surround: number,
    readonly overhang: number,
  ) {
    const { lips } = layout.mesh;
    const triangles = surround > 0 ? thinRim(layout.mesh) : layout.mesh.triangles;
    const onRim = (corner: number): number => lips[4 * triangles[corner] + 3];
    this.pieces = world.cutIntoPieces(drawn, {
      manner: MANNERS.snow,
      materialOf: (triangle) =>
        onRim(3 * triangle) || onRim(3 * triangle + 1) || onRim(3 * triangle + 2) ? RIM : NEAR,
      standIn: ({ material }, distance): number =>
        material === NEAR &&
        distance > Math.max(FAR_CELLS * layout.cell, FAR_TEXELS * (world.shadows?.texel ?? 0))
          ? FAR
          : material,
      triangles,
      positions: usualPositions(layout, surround),
    });
    this.watched = this.pieces.all.map((piece) => watch(piece, layout));
  }

  follow(depths: Float32Array): void {
    const { shadows } = this.world;
    const { cell } = this.layout;
    const unseen = shadows?.texel ? UNSEEN_CHANGE * shadows.texel : cell;
    for (const watched of this.watched) {
      const { piece, places, depths: before } = watched;
      let changed = watched.deepest < 0;
      for (let i = 0; !changed && i < places.length; i++)
        changed = Math.abs(depths[places[i]] - before[i]) > unseen;
      if (!changed) continue;
      // The box never shrinks, since it must also hold the shadow that is to go.
      for (let i = 0; i < places.length; i++) {
        before[i] = depths[places[i]];
        watched.deepest = Math.max(watched.deepest, before[i]);
      }
      const lip = this.overhang * Math.min(watched.deepest, 6 * cell);
      piece.box.copy(watched.bare).expandByScalar(lip + cell + unseen).max.y += watched.deepest;
      this.pieces.placeAgain(piece);
      shadows?.disturb(piece.worldBox);
    }
  }

  dispose(): void {
    const { selective } = this.world;
    selective.splice(selective.indexOf(this.pieces), 1);
    this.pieces.dispose();
  }
}
