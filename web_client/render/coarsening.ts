// Coarser forms of some triangles, each made when it is first wanted.
import { MeshoptSimplifier, type SimplifierFlags } from "meshoptimizer/simplifier";
import { currentLevel } from "./level.ts";

/** Nothing can be coarsened before this. */
export const coarseningReady: Promise<void> = MeshoptSimplifier.ready;

export interface Manner {
  /** The share of a triangle's length that counts as error, for what varies from vertex to vertex. */
  sizeError: number;
  flags: SimplifierFlags[];
  /** Whether separate parts, such as leaves, may melt together. */
  melts: boolean;
  /** Whether its triangles grow further at the lowest levels. */
  loosens?: boolean;
}

export const MANNERS = {
  /** Open edges stay, or leaves would be eaten away before they melt. */
  solid: { sizeError: 0.02, flags: ["LockBorder"], melts: true },
  /** Something is laid on it by its vertices' coordinates, so its seams must stay. */
  mapped: { sizeError: 0.12, flags: ["LockBorder"], melts: false },
  /** All of its looks come from textures, and something else joins its outline. */
  land: { sizeError: 0, flags: ["LockBorder"], melts: false },
  /** A shader moves its vertices, so it needs them even where it is flat. */
  moving: { sizeError: 0.3, flags: ["LockBorder", "Regularize"], melts: false, loosens: true },
  snow: { sizeError: 0.1, flags: ["RegularizeLight"], melts: false },
} satisfies Record<string, Manner>;

// There is a form for each power of this that a tolerance may be.
const STEP = Math.SQRT2;
// One that keeps more of the triangles is not worth having.
const MOST_KEPT = 0.85;
// About how far a triangle lies off a curved surface, in shares of its length.
const USUAL_ERROR = 0.04;
const FEWEST_TRIANGLES = 24;
// Below each of these details, triangles may be STEP times larger again for the same tolerance.
const LOOSE_DETAILS = [0.13, 0.06];
const NO_ATTRIBUTES = new Float32Array(0);

/** Only the vertices that are in use, since the library copies all that it is given. */
interface Compact {
  triangles: Uint32Array;
  places: Float32Array;
  locks: Uint8Array;
  /** The mesh's own number for each. */
  vertices: Uint32Array;
  extent: number;
}

/** The longest edge, averaged by area. */
function typicalSize(triangles: Uint32Array, positions: Float32Array): number {
  let [sum, weights] = [0, 1e-30];
  for (let at = 0; at < triangles.length; at += 3) {
    let ab = 0;
    let bc = 0;
    let ca = 0;
    for (let axis = 0; axis < 3; axis++) {
      const a = positions[3 * triangles[at] + axis];
      const b = positions[3 * triangles[at + 1] + axis];
      const c = positions[3 * triangles[at + 2] + axis];
      ab += (a - b) * (a - b);
      bc += (b - c) * (b - c);
      ca += (c - a) * (c - a);
    }
    const area = Math.sqrt(Math.max(4 * ab * bc - (ab + bc - ca) * (ab + bc - ca), 0));
    sum += area * Math.sqrt(Math.max(ab, bc, ca));
    weights += area;
  }
  return sum / weights;
}

export class Coarsening {
  /** The length of a typical triangle. */
  readonly size: number;
  private readonly forms = new Map<number, Uint32Array>();
  private compact: Compact | null = null;

  /** Vertices for which `isFixed` holds stay in every form. */
  constructor(
    readonly triangles: Uint32Array,
    private readonly positions: Float32Array,
    private readonly manner: Manner,
    private readonly isFixed: (vertex: number) => boolean = () => false,
  ) {
    this.size = typicalSize(triangles, positions);
  }

  /** Triangles that are off by no more than that. They depend on nothing that was asked before. */
  within(tolerance: number): Uint32Array {
    const { triangles, forms, size } = this;
    const looseness = this.looseness();
    const sizeError = this.manner.sizeError / STEP ** looseness;
    if (!(tolerance > sizeError * size) || triangles.length < 3 * FEWEST_TRIANGLES)
      return triangles;
    const power = Math.floor(Math.log(tolerance) / Math.log(STEP));
    const key = (LOOSE_DETAILS.length + 1) * power + looseness;
    const form = forms.get(key) ?? this.simplify(STEP ** power, sizeError);
    forms.set(key, form);
    return form;
  }

  /** Whether the form for a tolerance keeps no more than a share. It is not made if that is unlikely. */
  keepsAtMost(share: number, tolerance: number): boolean {
    const sizeError = Math.max(this.manner.sizeError / STEP ** this.looseness(), USUAL_ERROR);
    return (
      ((sizeError * this.size) / tolerance) ** 2 <= share &&
      this.within(tolerance).length <= share * this.triangles.length
    );
  }

  private looseness(): number {
    let steps = 0;
    while (this.manner.loosens && currentLevel.detail < LOOSE_DETAILS[steps]) steps++;
    return steps;
  }

  private simplify(tolerance: number, sizeError: number): Uint32Array {
    const { flags, melts } = this.manner;
    const share = ((sizeError * this.size) / tolerance) ** 2;
    if (share > MOST_KEPT) return this.triangles;
    this.compact ??= this.makeCompact();
    const { triangles, places, locks, vertices, extent } = this.compact;
    const fewest = 3 * Math.max(Math.floor((share * triangles.length) / 3), FEWEST_TRIANGLES / 2);
    const error = Math.min(tolerance / extent, 1);
    let [form] = MeshoptSimplifier.simplifyWithAttributes(
      triangles,
      places,
      3,
      NO_ATTRIBUTES,
      0,
      [],
      locks,
      fewest,
      error,
      flags,
    );
    if (melts && form.length > fewest) {
      const [melted] = MeshoptSimplifier.simplifySloppy(triangles, places, 3, locks, fewest, error);
      if (melted.length && melted.length < form.length) form = melted;
    }
    return form.length > MOST_KEPT * triangles.length
      ? this.triangles
      : form.map((vertex) => vertices[vertex]);
  }

  private makeCompact(): Compact {
    const numbers = new Map<number, number>();
    const triangles = this.triangles.map((vertex) => {
      if (!numbers.has(vertex)) numbers.set(vertex, numbers.size);
      return numbers.get(vertex) ?? 0;
    });
    const vertices = Uint32Array.from(numbers.keys());
    const places = new Float32Array(3 * vertices.length).map(
      (_, at) => this.positions[3 * vertices[Math.floor(at / 3)] + (at % 3)],
    );
    const locks = Uint8Array.from(vertices, (vertex) => Number(this.isFixed(vertex)));
    return { triangles, places, locks, vertices, extent: MeshoptSimplifier.getScale(places, 3) };
  }
}
