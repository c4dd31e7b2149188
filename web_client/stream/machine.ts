// An instance of one of the WebAssembly programs, with memory of its own.
import type { Program } from "./programs.mjs";

const PAGE_SIZE = 65536;

/** A part of a machine's memory. */
export class Block {
  address = 0;
  size = 0;
}

function bytesOf(base64: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}

export function compile({ simd, plain }: Program): Promise<WebAssembly.Module> {
  const fast = bytesOf(simd);
  return WebAssembly.compile(WebAssembly.validate(fast) ? fast : bytesOf(plain));
}

/** Memory is only ever taken, and goes with the machine. */
export class Machine<Functions> {
  readonly call: Functions;
  /** All of its memory. Growing replaces this, and empties every view of the old one. */
  bytes: Uint8Array<ArrayBuffer>;
  private readonly memory: WebAssembly.Memory;
  private used: number;

  constructor({ exports }: WebAssembly.Instance) {
    this.call = exports as Functions;
    this.memory = exports.memory as WebAssembly.Memory;
    this.used = (exports.__heap_base as WebAssembly.Global).value;
    this.bytes = new Uint8Array(this.memory.buffer);
  }

  /**
   * Gives the address of at least `size` bytes. A block that has to grow moves, and is then zeros.
   * It takes some to spare, up to `most`.
   */
  reserve(block: Block, size: number, most = Number.POSITIVE_INFINITY): number {
    if (size <= block.size) return block.address;
    const address = 64 * Math.ceil(this.used / 64);
    const taken = Math.max(Math.min(Math.ceil(1.5 * size), most), size);
    if (address + taken > this.bytes.length) {
      this.memory.grow(Math.ceil((address + taken - this.bytes.length) / PAGE_SIZE));
      this.bytes = new Uint8Array(this.memory.buffer);
    }
    this.used = address + taken;
    block.address = address;
    block.size = taken;
    return address;
  }

  /** Copies an array's bytes in, and gives their address. */
  put(block: Block, { buffer, byteOffset }: ArrayBufferView, size: number, most?: number): number {
    const address = this.reserve(block, size, most);
    this.bytes.set(new Uint8Array(buffer, byteOffset, size), address);
    return address;
  }
}
