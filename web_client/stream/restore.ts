// The server's own code for restoring samples, as protocol/codec/page.c offers it. Arrays are given
// by their addresses.
import { compile, Machine } from "./machine.ts";
import { DECODING, type Program } from "./programs.mjs";

export type Restorer = Machine<{
  scratchSize(width: number, components: number): number;
  restoreTile(
    now: number,
    last: number,
    bytes: boolean,
    width: number,
    height: number,
    components: number,
    pitch: number,
    residuals: number,
    planeSize: number,
    planes: number,
    history: number,
    weights: number,
    previous: boolean,
    byStencil: boolean,
    guide: number,
    guideWidth: number,
    scratch: number,
  ): void;
  scaleSamples(samples: number, count: number, step: number, reals: number): void;
  copyRows(from: number, pitch: number, size: number, rows: number, to: number): void;
}>;

let compiled: WebAssembly.Module | null = null;

export async function prepareRestoring(program: Program = DECODING): Promise<void> {
  compiled = await compile(program);
}

export function createRestorer(): Restorer {
  if (!compiled) throw new Error("decoding has not been prepared");
  return new Machine(new WebAssembly.Instance(compiled));
}
