// One projector's picture, flat, as a wall shows it.
import { type Raycaster, Vector2, Vector3, type WebGLRenderer } from "three";
import type { World } from "../../render/world.ts";
import type { ProjectorDescription } from "../../room/messages.ts";
import { OffAxisCamera, reachFrom, Screen } from "../../room/screen.ts";
import type { Vantage } from "../../touch/vantage.ts";

export class WallVantage implements Vantage {
  readonly steering = null;
  private readonly screen: Screen;
  private readonly camera = new OffAxisCamera();
  private readonly eye = new Vector3();
  /** The share of the canvas's width and height that the picture covers. */
  private readonly cover = new Vector2(1, 1);

  constructor(projector: ProjectorDescription) {
    this.screen = new Screen(projector.corners);
  }

  goHome(): void {}

  draw(renderer: WebGLRenderer, world: World): void {
    const { width, height } = renderer.domElement;
    const { screen, cover } = this;
    const wider = screen.width / screen.height / (width / height);
    cover.set(Math.min(wider, 1), Math.min(1 / wider, 1));
    this.eye.fromArray(world.playback.moment.eye);
    this.camera.lookThrough(screen, this.eye, reachFrom(this.eye, world));
    renderer.setViewport(
      (width * (1 - cover.x)) / 2,
      (height * (1 - cover.y)) / 2,
      width * cover.x,
      height * cover.y,
    );
    world.draw(renderer, this.camera, screen);
    renderer.setViewport(0, 0, width, height);
  }

  aim(place: Vector2, { ray }: Raycaster): number | null {
    const { screen, cover } = this;
    if (Math.abs(place.x) > cover.x || Math.abs(place.y) > cover.y) return null;
    ray.origin.copy(this.camera.position);
    ray.direction
      .copy(screen.origin)
      .addScaledVector(screen.right, 0.5 + place.x / cover.x / 2)
      .addScaledVector(screen.up, 0.5 + place.y / cover.y / 2)
      .sub(ray.origin);
    const distance = ray.direction.length();
    ray.direction.normalize();
    return distance;
  }
}
