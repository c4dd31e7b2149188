// A closed mesh over square cells. Its vertices are the cells' corners, shared where cells are
// joined. Outlines are smoothed, and a lip runs round each and back underneath.

/** What lies beside a cell that is joined to none. A wall is -2. */
const EDGE = -1;
const RIM = -3;

/** The lip's rings below the top one. */
export const LIP_RINGS = 4;

/** The corners at the start and end of each side, going round with the cell on the left from above. */
const SIDE_CORNERS = [
  [0, 2],
  [3, 1],
  [1, 0],
  [2, 3],
];

export interface Cells {
  width: number;
  points: Float32Array;
  /** For each cell's sides -X, +X, -Z and +Z: the joined cell, or what is there instead. */
  neighbours: Int32Array;
}

export interface BlanketMesh {
  /** On the bare floor. */
  positions: Float32Array;
  /** The floor's gradient in X and Z. */
  slopes: Float32Array;
  /** The four cells round each vertex, by rising X and then Z. Missing ones are repeats. */
  near: Int32Array;
  /** Outwards in X and Z, as long as the outline is an open edge; the ring; and 1 on the far rim. */
  lips: Float32Array;
  triangles: Uint32Array;
  /** Each stretch of the far rim, in order, by the vertices of its lip's first ring. */
  rim: number[][];
}

interface Outline {
  from: number;
  to: number;
  kind: number;
}

/** Numbers the shared corners. Corner k of a cell lies towards +X if k & 1, and +Z if k & 2. */
function shareCorners(neighbours: Int32Array): { vertexOf: Uint32Array; count: number } {
  const groups = Uint32Array.from(neighbours, (_, index) => index);
  const find = (corner: number): number =>
    groups[corner] === corner ? corner : find(groups[corner]);
  for (let at = 0; at < neighbours.length; at++) {
    const side = at & 3;
    for (let end = 0; neighbours[at] >= 0 && end < 2; end++) {
      const own = find(at - side + SIDE_CORNERS[side][end]);
      const other = find(4 * neighbours[at] + SIDE_CORNERS[side ^ 1][1 - end]);
      groups[Math.max(own, other)] = Math.min(own, other);
    }
  }
  const vertexOf = new Uint32Array(groups.length);
  let count = 0;
  for (let at = 0; at < groups.length; at++)
    vertexOf[at] = groups[at] === at ? count++ : vertexOf[find(at)];
  return { vertexOf, count };
}

function floorSlope({ width, points, neighbours }: Cells, cell: number, axis: number): number {
  const [low, high] = [neighbours[4 * cell + 2 * axis], neighbours[4 * cell + 2 * axis + 1]];
  const rise = points[3 * (high < 0 ? cell : high) + 1] - points[3 * (low < 0 ? cell : low) + 1];
  return rise / (width * (low < 0 || high < 0 ? 1 : 2));
}

function placeCorners(mesh: BlanketMesh, cells: Cells, vertexOf: Uint32Array, count: number): void {
  const { positions, slopes, near } = mesh;
  const shares = new Uint8Array(count);
  for (const vertex of vertexOf) shares[vertex]++;
  for (let at = 0; at < vertexOf.length; at++) {
    const cell = at >> 2;
    const vertex = vertexOf[at];
    near[4 * vertex + 3 - (at & 3)] = cell;
    let height = cells.points[3 * cell + 1];
    for (let axis = 0; axis < 2; axis++) {
      const offset = (((at >> axis) & 1) - 0.5) * cells.width;
      const slope = floorSlope(cells, cell, axis);
      positions[3 * vertex + 2 * axis] = cells.points[3 * cell + 2 * axis] + offset;
      slopes[2 * vertex + axis] += slope / shares[vertex];
      height += slope * offset;
    }
    positions[3 * vertex + 1] += height / shares[vertex];
  }
  for (let at = 0; at < 4 * count; at++)
    for (let flip = 1; near[at] < 0; flip++) near[at] = near[at ^ flip];
}

// Each pair of passes shrinks and swells, which takes out the stairs and leaves small parts their size.
function smoothOutlines({ positions, slopes }: BlanketMesh, outlines: Outline[]): void {
  const pulls = new Float32Array(slopes.length);
  for (let pass = 0; pass < 12; pass++) {
    for (const { from, to, kind } of outlines) {
      for (let axis = 0; kind !== RIM && axis < 2; axis++) {
        const gap = positions[3 * to + 2 * axis] - positions[3 * from + 2 * axis];
        pulls[2 * from + axis] += gap;
        pulls[2 * to + axis] -= gap;
      }
    }
    for (const { from } of outlines) {
      for (let axis = 0; axis < 2; axis++) {
        const move = pulls[2 * from + axis] * (pass % 2 ? -0.24 : 0.27);
        positions[3 * from + 2 * axis] += move;
        positions[3 * from + 1] += move * slopes[2 * from + axis];
        pulls[2 * from + axis] = 0;
      }
    }
  }
}

function aimLips({ positions, lips }: BlanketMesh, outlines: Outline[]): void {
  for (const { from, to, kind } of outlines) {
    const x = positions[3 * to] - positions[3 * from];
    const z = positions[3 * to + 2] - positions[3 * from + 2];
    const scale = kind === EDGE ? 0.5 / (Math.hypot(x, z) || 1) : 0;
    for (const vertex of [from, to]) {
      lips[4 * vertex] -= z * scale;
      lips[4 * vertex + 1] += x * scale;
    }
  }
}

function rimStretches(outlines: Outline[]): number[][] {
  const next = new Map(
    outlines.filter(({ kind }) => kind === RIM).map(({ from, to }) => [from, to]),
  );
  const stretches: number[][] = [];
  for (const start of next.keys()) {
    const stretch: number[] = [];
    for (let vertex = start; next.has(vertex); ) {
      const following = next.get(vertex) ?? start;
      next.delete(vertex);
      stretch.push(vertex);
      vertex = following;
    }
    stretches.push(stretch);
  }
  return stretches;
}

export function buildBlanket(cells: Cells): BlanketMesh {
  const { neighbours } = cells;
  const { vertexOf, count } = shareCorners(neighbours);
  const outlines: Outline[] = [];
  neighbours.forEach((kind, at) => {
    if (kind > EDGE) return;
    const [from, to] = SIDE_CORNERS[at & 3].map((corner) => vertexOf[(at & ~3) + corner]);
    outlines.push({ from, to, kind });
  });
  const firstRing = new Map(outlines.map(({ from }, index) => [from, count + LIP_RINGS * index]));
  const total = count + LIP_RINGS * outlines.length;
  const mesh: BlanketMesh = {
    positions: new Float32Array(3 * total),
    slopes: new Float32Array(2 * total),
    near: new Int32Array(4 * total).fill(-1),
    lips: new Float32Array(4 * total),
    triangles: new Uint32Array(6 * (neighbours.length / 4 + LIP_RINGS * outlines.length)),
    rim: rimStretches(outlines).map((stretch) =>
      stretch.map((from) => firstRing.get(from) ?? from),
    ),
  };
  placeCorners(mesh, cells, vertexOf, count);
  smoothOutlines(mesh, outlines);
  aimLips(mesh, outlines);

  let filled = 0;
  const addQuad = (a: number, b: number, c: number, d: number): void => {
    mesh.triangles.set([a, b, c, a, c, d], filled);
    filled += 6;
  };
  for (let at = 0; at < vertexOf.length; at += 4)
    addQuad(vertexOf[at], vertexOf[at + 2], vertexOf[at + 3], vertexOf[at + 1]);
  const onRing = (vertex: number, ring: number): number =>
    ring ? (firstRing.get(vertex) ?? vertex) + ring - 1 : vertex;
  for (const { from, to, kind } of outlines) {
    for (let ring = 1; ring <= LIP_RINGS; ring++) {
      const vertex = onRing(from, ring);
      for (const array of [mesh.positions, mesh.slopes, mesh.near, mesh.lips]) {
        const size = array.length / total;
        array.copyWithin(size * vertex, size * from, size * (from + 1));
      }
      mesh.lips.set([ring, Number(kind === RIM)], 4 * vertex + 2);
      addQuad(onRing(from, ring - 1), vertex, onRing(to, ring), onRing(to, ring - 1));
    }
  }
  return mesh;
}
