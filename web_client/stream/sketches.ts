// Guests' sketches: which there are, and their bodies. docs/sketch-protocol.md specifies both.
import { fetchAssets } from "./assets.ts";
import type { AssetReference, SceneMessage } from "./messages.ts";
import type { Stream } from "./stream.ts";
import { prepareUnpacking } from "./zstd.ts";

export interface ListedSketch {
  id: number;
  body: AssetReference;
}

declare module "./messages.ts" {
  interface ServerMessages {
    sketches: { type: "sketches"; approval: boolean; limit: number; sketches: ListedSketch[] };
    waiting_sketches: { type: "waiting_sketches"; sketches: ListedSketch[] };
  }
}

export interface SketchBody {
  /** Position, normal and uv, in 32767ths. */
  vertices: Int16Array;
  triangles: Uint16Array;
  /** RGBA from the top row down. Alpha is the shape. */
  colors: Uint8ClampedArray<ArrayBuffer>;
  width: number;
  height: number;
}

export const VERTEX_SIZE = 8;
const BODY_VERSION = 1;
const HEADER_BYTES = 16;
const RETRY_SECONDS = 2;

export function readBody(buffer: ArrayBuffer): SketchBody {
  const [version, vertexCount, triangleCount, width, height] = new Uint16Array(buffer, 0, 5);
  if (version !== BODY_VERSION) throw new Error(`a sketch's body has version ${version}`);
  const vertices = new Int16Array(buffer, HEADER_BYTES, VERTEX_SIZE * vertexCount);
  const triangles = new Uint16Array(buffer, HEADER_BYTES + vertices.byteLength, 3 * triangleCount);
  const colorsAt = triangles.byteOffset + triangles.byteLength;
  const colors = new Uint8ClampedArray(buffer, colorsAt, 4 * width * height);
  return { vertices, triangles, colors, width, height };
}

export class Sketches {
  /** The bodies of those on show, by id. */
  shown = new Map<number, AssetReference>();
  /** Called when a body has come. */
  onBody: () => void = () => {};
  /** By hash; null while it is on its way. */
  private readonly bodies = new Map<string, SketchBody | null>();

  /** A wrong token would spoil requests that a viewer may make without one. */
  private tokenWorks = true;

  constructor(private readonly stream: Stream) {
    stream.on("welcome", () => {
      this.tokenWorks = true;
    });
    stream.on("error", ({ code }) => {
      this.tokenWorks &&= code !== "unauthorized";
    });
    stream.on("waiting_sketches", () => this.forgetUnlisted());
    stream.on("sketches", ({ sketches }) => {
      this.shown = new Map(sketches.map(({ id, body }) => [id, body]));
      this.forgetUnlisted();
    });
  }

  /** Null until it has come; ask again. */
  body(reference: AssetReference): SketchBody | null {
    if (!this.bodies.has(reference.asset) && this.stream.role) this.fetch(reference);
    return this.bodies.get(reference.asset) ?? null;
  }

  private forgetUnlisted(): void {
    const waiting = this.stream.latest("waiting_sketches")?.sketches ?? [];
    const references = [...this.shown.values(), ...waiting.map(({ body }) => body)];
    const listed = new Set(references.map(({ asset }) => asset));
    for (const hash of this.bodies.keys()) if (!listed.has(hash)) this.bodies.delete(hash);
  }

  private async fetch(reference: AssetReference): Promise<void> {
    const { bodies, stream } = this;
    const { base, token } = stream.identity;
    const holder = { objects: [reference], layers: [], channels: [] } as unknown as SceneMessage;
    bodies.set(reference.asset, null);
    try {
      await prepareUnpacking();
      for (const [hash, buffer] of await fetchAssets(holder, base, this.tokenWorks ? token : ""))
        bodies.set(hash, readBody(buffer));
    } catch (error) {
      console.warn(error);
      await new Promise((resolve) => setTimeout(resolve, 1000 * RETRY_SECONDS));
      bodies.delete(reference.asset);
    }
    this.onBody();
  }
}
