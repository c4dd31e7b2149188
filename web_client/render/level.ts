// How much a page draws. Each level costs about two thirds of the one above it.
import type { WebGLRenderer, WebGLRenderTarget } from "three";

export interface Level {
  /** Pixels drawn for each one shown, along a side. */
  pixels: number;
  samples: number;
  /** Multiplies the look's `reflection_detail`. */
  reflections: number;
  /**
   * The share of small things that is drawn, and how closely meshes keep their shapes. It alone
   * changes what is where, so a room's projectors share it. Draws must follow it without a jump.
   */
  detail: number;
}

/** From level 1 up. The first steps down leave the detail alone, and so cost the neighbours nothing. */
export const LEVELS: readonly Level[] = [
  { pixels: 0.35, samples: 0, reflections: 0.4, detail: 0.04 },
  { pixels: 0.42, samples: 0, reflections: 0.45, detail: 0.09 },
  { pixels: 0.5, samples: 0, reflections: 0.5, detail: 0.18 },
  { pixels: 0.6, samples: 0, reflections: 0.5, detail: 0.3 },
  { pixels: 0.6, samples: 2, reflections: 0.5, detail: 0.45 },
  { pixels: 0.66, samples: 4, reflections: 0.6, detail: 0.7 },
  { pixels: 0.74, samples: 4, reflections: 0.7, detail: 1 },
  { pixels: 0.86, samples: 4, reflections: 0.85, detail: 1 },
  { pixels: 1, samples: 4, reflections: 1, detail: 1 },
];
export const TOP_LEVEL = LEVELS.length;

/** What this page draws with. It changes only between pictures. */
export const currentLevel: Level = { ...LEVELS[TOP_LEVEL - 1] };

/** Sizes a target that is shown at `width` by `height`. */
export function fitPixels(
  renderer: WebGLRenderer,
  target: WebGLRenderTarget,
  width: number,
  height: number,
  pixels: number = currentLevel.pixels,
): void {
  const limit = renderer.capabilities.maxTextureSize;
  target.setSize(
    Math.min(Math.ceil(pixels * width), limit),
    Math.min(Math.ceil(pixels * height), limit),
  );
}

export function fitSamples(target: WebGLRenderTarget): void {
  if (target.samples === currentLevel.samples) return;
  target.samples = currentLevel.samples;
  target.dispose(); // three.js reads the count only when it makes the buffers
}
