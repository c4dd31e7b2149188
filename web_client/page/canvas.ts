import type { WebGLRenderer } from "three";

// clientWidth is rounded, which at a density such as 1.25 can be a pixel out and blur the picture.
const sizes = new WeakMap<Element, DOMRectReadOnly>();
let observer: ResizeObserver | undefined;

function sizeOf(canvas: HTMLCanvasElement): DOMRectReadOnly {
  const known = sizes.get(canvas);
  if (known) return known;
  observer ??= new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) sizes.set(target, contentRect);
  });
  observer.observe(canvas);
  return canvas.getBoundingClientRect();
}

/** Gives the canvas as many pixels as it has on the screen, up to `densityLimit` for each CSS pixel. */
export function fitCanvas(renderer: WebGLRenderer, densityLimit: number): void {
  const canvas = renderer.domElement;
  const size = sizeOf(canvas);
  const density = Math.min(devicePixelRatio, densityLimit);
  const width = Math.max(Math.round(size.width * density), 1);
  const height = Math.max(Math.round(size.height * density), 1);
  if (canvas.width !== width || canvas.height !== height) renderer.setSize(width, height, false);
}
