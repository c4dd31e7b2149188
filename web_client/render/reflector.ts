// What the two kinds of reflective object share. Their pictures hold light, with alpha for how much
// of the sky is hidden; the sky itself is worked out for each pixel, and so is always sharp.
import {
  type Camera,
  type Frustum,
  HalfFloatType,
  LinearMipmapLinearFilter,
  type RenderTargetOptions,
  SRGBColorSpace,
  type WebGLRenderer,
} from "three";
import type { ObjectView } from "./object_view.ts";
import type { SurfacePatch } from "./surface.ts";

/** The view that a reflection is wanted for. */
export interface Viewpoint {
  camera: Camera;
  /** Of its viewport in pixels, scaled by the look's `reflection_detail`. */
  width: number;
  height: number;
}

/** Draws the scene without its sky into the renderer's present target. */
export type DrawScene = (renderer: WebGLRenderer, camera: Camera) => void;

export interface Reflector {
  readonly object: ObjectView;
  readonly patch: SurfacePatch;
  /** While it is off, the object mirrors the sky alone, and its picture may be drawn into. */
  show(on: boolean): void;
  /** Once for each picture. */
  update(): void;
  dispose(): void;
}

export function isInSight({ mesh }: ObjectView, frustum: Frustum): boolean {
  return mesh.visible && frustum.intersectsObject(mesh);
}

export function pictureOptions({ extensions }: WebGLRenderer): RenderTargetOptions {
  const floats =
    extensions.has("EXT_color_buffer_float") || extensions.has("EXT_color_buffer_half_float");
  return floats
    ? { type: HalfFloatType, minFilter: LinearMipmapLinearFilter, generateMipmaps: true }
    : { colorSpace: SRGBColorSpace }; // WebGL makes no mipmaps of these everywhere
}

/**
 * A size that grows at once, but shrinks only when no view of a whole picture needed nearly as much.
 * Otherwise a moving camera, or views of several sizes, would allocate all the time.
 */
export class SteadySize {
  private size = 0;
  private wanted = 0;

  fit(wanted: number): number {
    this.wanted = Math.max(this.wanted, wanted);
    this.size = Math.max(this.size, wanted);
    return this.size;
  }

  nextPicture(): void {
    if (this.wanted && this.wanted < 0.45 * this.size) this.size = this.wanted;
    this.wanted = 0;
  }
}
