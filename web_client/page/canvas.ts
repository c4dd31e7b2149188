import type { WebGLRenderer } from "three";

/** Gives the canvas as many pixels as it has on the screen, up to `densityLimit` for each CSS pixel. */
export function fitCanvas(renderer: WebGLRenderer, densityLimit: number): void {
  const canvas = renderer.domElement;
  const density = Math.min(devicePixelRatio, densityLimit);
  const width = Math.max(Math.round(canvas.clientWidth * density), 1);
  const height = Math.max(Math.round(canvas.clientHeight * density), 1);
  if (canvas.width !== width || canvas.height !== height) renderer.setSize(width, height, false);
}
