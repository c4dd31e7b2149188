// The picture: the stream, seen from a vantage, and touched.

import { Graphics } from "../player/graphics.ts";
import { Player } from "../player/player.ts";
import { Link } from "../room/link.ts";
import type { SceneMessage } from "../stream/messages.ts";
import type { Stream } from "../stream/stream.ts";
import { PromptTimeline } from "../stream/timeline.ts";
import { localTime } from "../stream/worker_protocol.ts";
import { Gestures } from "../touch/gestures.ts";
import { Orbit } from "../touch/orbit.ts";
import type { Vantage } from "../touch/vantage.ts";
import { fitCanvas } from "./canvas.ts";
import { Density } from "./density.ts";

const SECONDS_BETWEEN_REPORTS = 2;

export class View {
  readonly player: Player;
  readonly orbit = new Orbit();
  vantage: Vantage = this.orbit;
  readonly link: Link;
  readonly gestures: Gestures;
  scene: SceneMessage | null = null;
  onScene: (scene: SceneMessage) => void = () => {};
  pictureCount = 0;
  private readonly density = new Density();

  constructor(canvas: HTMLCanvasElement, stream: Stream) {
    this.player = new Player(new Graphics(canvas, true), stream, new PromptTimeline());
    this.gestures = new Gestures(this.player, this);
    this.link = new Link(stream, SECONDS_BETWEEN_REPORTS);
    const drawAndRepeat = (): void => {
      requestAnimationFrame(drawAndRepeat);
      this.draw();
    };
    requestAnimationFrame(drawAndRepeat);
  }

  goHome(): void {
    if (this.player.world) this.vantage.goHome(this.player.world);
  }

  private draw(): void {
    const { player } = this;
    const now = localTime();
    this.gestures.strokes.flush(now);
    player.advance(now);
    const { world } = player;
    if (!world) return;
    const { scene } = world.playback;
    if (scene !== this.scene) {
      // The camera stays where it is when the same scene is only loaded again.
      if (scene.name !== this.scene?.name) this.orbit.goHome(world);
      this.scene = scene;
      this.density.reset();
      this.onScene(scene);
    }
    const { renderer } = player.graphics;
    if (!renderer) return;
    fitCanvas(renderer, this.density.limit);
    this.vantage.draw(renderer, world, now);
    this.density.pictureDrawn(now);
    this.pictureCount++;
  }
}
