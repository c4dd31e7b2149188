// A sketch's body on the GPU, and its coarser forms.
import {
  BufferAttribute,
  BufferGeometry,
  DataTexture,
  InterleavedBuffer,
  InterleavedBufferAttribute,
  LinearFilter,
  LinearMipmapLinearFilter,
  SRGBColorSpace,
  type Texture,
} from "three";
import { type SketchBody, VERTEX_SIZE } from "../stream/sketches.ts";
import { Coarsening, MANNERS } from "./coarsening.ts";

// Guests look for their own outline, so it is kept this many times as closely as other shapes.
const CARE = 2.5;

export class SketchShape {
  readonly colors: Texture;
  /** A round one is drawn shorter than a slim one, so that they seem alike in size. */
  readonly scale: number;
  private readonly attributes: BufferGeometry["attributes"];
  private readonly coarsening: Coarsening;
  private readonly forms = new Map<Uint32Array, BufferGeometry>();

  constructor({ vertices, triangles, colors, width, height }: SketchBody) {
    const buffer = new InterleavedBuffer(vertices, VERTEX_SIZE);
    this.attributes = {
      position: new InterleavedBufferAttribute(buffer, 3, 0, true),
      normal: new InterleavedBufferAttribute(buffer, 3, 3, true),
      uv: new InterleavedBufferAttribute(buffer, 2, 6, true),
    };
    const positions = new Float32Array((3 * vertices.length) / VERTEX_SIZE).map(
      (_, at) => vertices[VERTEX_SIZE * Math.floor(at / 3) + (at % 3)] / 32767,
    );
    this.coarsening = new Coarsening(Uint32Array.from(triangles), positions, MANNERS.mapped);
    this.colors = Object.assign(new DataTexture(new Uint8Array(colors), width, height), {
      colorSpace: SRGBColorSpace,
      generateMipmaps: true,
      minFilter: LinearMipmapLinearFilter,
      magFilter: LinearFilter,
      needsUpdate: true,
    });
    const plumpness = Math.min(width, height) / Math.max(width, height);
    this.scale = Math.min((0.6 / plumpness) ** 0.35, 1.25);
  }

  /** For a tolerance in shares of the size that it is drawn at. */
  within(tolerance: number): BufferGeometry {
    const triangles = this.coarsening.within(tolerance / (CARE * this.scale));
    const known = this.forms.get(triangles);
    if (known) return known;
    const geometry = new BufferGeometry().setIndex(new BufferAttribute(triangles, 1));
    geometry.attributes = this.attributes;
    this.forms.set(triangles, geometry);
    return geometry;
  }

  dispose(): void {
    for (const geometry of this.forms.values()) geometry.dispose();
    this.colors.dispose();
  }
}
