import { type Texture, Vector3, type WebGLRenderer, WebGLRenderTarget } from "three";
import { fitPixels, fitSamples } from "../render/level.ts";
import type { World } from "../render/world.ts";
import { CurvedView } from "./curved_view.ts";
import type { Footprint } from "./footprint.ts";
import { OffAxisCamera, reachFrom } from "./screen.ts";

/** The world through one projector's footprint, as a texture of display-encoded values. */
export class Picture {
  private readonly camera = new OffAxisCamera();
  private readonly apex = new Vector3();
  private readonly curved: CurvedView | null;
  private readonly target: WebGLRenderTarget;

  constructor(readonly footprint: Footprint) {
    const { curve, screen } = footprint;
    this.curved = curve && new CurvedView(curve, screen);
    this.target = new WebGLRenderTarget(
      1,
      1,
      curve ? { depthBuffer: false } : { resolveDepthBuffer: false },
    );
  }

  get texture(): Texture {
    return this.target.texture;
  }

  /** It is shown at `width` by `height`. `shift` moves the eye to the right, for stereo. */
  draw(
    renderer: WebGLRenderer,
    world: World,
    eye: Vector3,
    width: number,
    height: number,
    shift = 0,
  ): void {
    const { footprint, apex } = this;
    const before = renderer.getRenderTarget();
    fitPixels(renderer, this.target, width, height);
    footprint.moveToApex(apex.copy(eye)).addScaledVector(footprint.stereoAxis, shift);
    footprint.curve?.keepInFront(apex);
    world.roomSurfaces.inPicture.value = true;
    if (this.curved) this.curved.draw(renderer, world, apex, this.target);
    else {
      this.camera.lookThrough(footprint.screen, apex, reachFrom(apex, world));
      fitSamples(this.target);
      renderer.setRenderTarget(this.target);
      world.draw(renderer, this.camera, footprint.screen);
    }
    world.roomSurfaces.inPicture.value = false;
    renderer.setRenderTarget(before);
  }

  dispose(): void {
    this.target.dispose();
    this.curved?.dispose();
  }
}
