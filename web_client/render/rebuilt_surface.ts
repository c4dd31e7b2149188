// An isosurface's mesh, from its small form. protocol/surface/ does the work, as WebAssembly.
import type { Channel } from "../stream/channel.ts";
import { Block, compile, Machine } from "../stream/machine.ts";
import type { Vector } from "../stream/messages.ts";
import { type Program, SURFACES } from "../stream/programs.mjs";

const TRIANGLES_A_VERTEX = 3;

export interface Lattice {
  samples: Vector;
  low: Vector;
  spacing: number;
}

/** It has `shapes` or `shares`. */
export interface SmallForm {
  crossings: Channel;
  shapes?: Channel;
  shares?: Channel;
}

interface Functions {
  scratchSize(lattice: number, count: number): number;
  rebuild(
    lattice: number,
    count: number,
    crossings: number,
    shares: number,
    shapes: number,
    ballCount: number,
    places: number,
    normals: number,
    triangles: number,
    scratch: number,
  ): number;
}

export class SurfaceRebuilder {
  /** Views, which are good until the next rebuild. */
  readonly places = { count: 0, reals: new Float32Array(0) };
  readonly normals = { count: 0, reals: new Float32Array(0) };
  readonly triangles = { count: 0, integers: new Int32Array(0) };
  private readonly blocks = Array.from({ length: 4 }, () => new Block());

  private constructor(private readonly machine: Machine<Functions>) {}

  static async create(program: Program = SURFACES): Promise<SurfaceRebuilder> {
    return new SurfaceRebuilder(new Machine(await WebAssembly.instantiate(await compile(program))));
  }

  /** Channels that do not fit together give no triangles. */
  rebuild({ samples, low, spacing }: Lattice, { crossings, shapes, shares }: SmallForm): void {
    const { machine, blocks, places, normals, triangles } = this;
    const { count } = crossings;
    places.count = normals.count = triangles.count = 0;
    if (!count || !(shapes ? shapes.count : shares?.count === count)) return;

    const lattice = machine.reserve(blocks[0], 28);
    new Int32Array(machine.bytes.buffer, lattice).set(samples);
    const reals = new Float32Array(machine.bytes.buffer, lattice + 12);
    reals.set(low);
    reals[3] = spacing;
    const codes = machine.put(blocks[1], crossings.integers, 4 * count);
    const size = 12 * count;
    const meshSize = (2 + TRIANGLES_A_VERTEX) * size;
    const mesh = machine.reserve(blocks[2], meshSize + machine.call.scratchSize(lattice, count));
    const made = machine.call.rebuild(
      lattice,
      count,
      codes,
      shares && !shapes ? machine.put(blocks[3], shares.reals, 4 * count) : 0,
      shapes ? machine.put(blocks[3], shapes.integers, 16 * shapes.count) : 0,
      shapes ? shapes.count - 1 : 0,
      mesh,
      mesh + size,
      mesh + 2 * size,
      mesh + meshSize,
    );
    if (made < 0) return;
    const { buffer } = machine.bytes;
    places.count = normals.count = count;
    triangles.count = made;
    places.reals = new Float32Array(buffer, mesh, 3 * count);
    normals.reals = new Float32Array(buffer, mesh + size, 3 * count);
    triangles.integers = new Int32Array(buffer, mesh + 2 * size, 3 * made);
  }
}
