import type { Raycaster, Vector2, WebGLRenderer } from "three";
import type { World } from "../render/world.ts";

/** What moves a camera. Turns and pans are in heights of the screen. */
export interface Steering {
  turn(right: number, down: number): void;
  pan(right: number, down: number): void;
  zoom(factor: number): void;
}

/** A way to look at the world and to reach into it, such as from an orbit or through a wall. */
export interface Vantage {
  /** Null for a fixed view. */
  readonly steering: Steering | null;
  goHome(world: World): void;
  /** Onto the whole of the renderer's target, which has the canvas's shape. */
  draw(renderer: WebGLRenderer, world: World, now: number): void;
  /**
   * Sets the ray into the world under a place on the canvas, which runs from -1 to 1 with y up.
   * Returns how far along it a finger seems to be, or null if the world is not seen there.
   */
  aim(place: Vector2, raycaster: Raycaster): number | null;
}
