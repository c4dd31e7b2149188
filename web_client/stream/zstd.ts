// Unpacks zstd frames.
import { ZSTDDecoder } from "zstddec";

interface Exports {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  free(address: number): void;
  ZSTD_decompress(to: number, capacity: number, from: number, size: number): number;
}

let wasm: Exports | null = null;
let heap: Uint8Array = new Uint8Array(0);
let address = 0;
let capacity = 0;

// zstddec copies each result into a new array, which for frames would be megabytes a second. This
// gets hold of its module, so that they can be read where they are.
class ExposedDecoder extends ZSTDDecoder {
  override _init(result: WebAssembly.WebAssemblyInstantiatedSource): void {
    super._init(result);
    wasm = result.instance.exports as unknown as Exports;
  }
}

const zstd = /* @__PURE__ */ new ExposedDecoder();

/** Must have finished before anything is unpacked. */
export function prepareUnpacking(): Promise<void> {
  return zstd.init();
}

export function unpack(packed: Uint8Array): Uint8Array {
  return packed.length ? zstd.decode(packed) : packed;
}

function viewOf(memory: WebAssembly.Memory): Uint8Array {
  if (!heap.length) heap = new Uint8Array(memory.buffer); // growing empties the old view
  return heap;
}

/** For at most `most` bytes. The result is good until anything else is unpacked. */
export function unpackInPlace(packed: Uint8Array, most: number): Uint8Array {
  if (!wasm) throw new Error("unpacking has not been prepared");
  if (!address || capacity < packed.length + most) {
    wasm.free(address);
    capacity = Math.ceil(1.25 * (packed.length + most)) + 1;
    address = wasm.malloc(capacity);
    if (!address) throw new Error("there is no memory to unpack a frame");
  }
  viewOf(wasm.memory).set(packed, address);
  const start = address + packed.length;
  const size = wasm.ZSTD_decompress(start, most, address, packed.length);
  if (size < 0) throw new Error("a section's data is damaged");
  return viewOf(wasm.memory).subarray(start, start + size);
}
