import { type Texture, type Vector3, type WebGLRenderer, WebGLRenderTarget } from "three";
import type { World } from "../render/world.ts";
import { OffAxisCamera, reachFrom, type Screen } from "./screen.ts";

/** The world through one screen, as a texture of display-encoded values. */
export class Picture {
  private readonly camera = new OffAxisCamera();
  private readonly target = new WebGLRenderTarget(1, 1, { samples: 4, resolveDepthBuffer: false });

  constructor(readonly screen: Screen) {}

  get texture(): Texture {
    return this.target.texture;
  }

  draw(renderer: WebGLRenderer, world: World, eye: Vector3, width: number, height: number): void {
    const limit = renderer.capabilities.maxTextureSize;
    this.target.setSize(Math.min(Math.ceil(width), limit), Math.min(Math.ceil(height), limit));
    this.camera.lookThrough(this.screen, eye, reachFrom(eye, world));
    renderer.setRenderTarget(this.target);
    world.draw(renderer, this.camera, this.screen);
    renderer.setRenderTarget(null);
  }

  dispose(): void {
    this.target.dispose();
  }
}
