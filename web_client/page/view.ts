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
import { Adaptation, fixedLevel } from "./adaptation.ts";
import { CanvasPicture } from "./canvas_picture.ts";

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
  readonly adaptation: Adaptation;
  private readonly picture = new CanvasPicture();

  constructor(canvas: HTMLCanvasElement, stream: Stream) {
    this.player = new Player(new Graphics(canvas, false), stream, new PromptTimeline());
    this.player.graphics.onChange(() => this.picture.dispose());
    this.adaptation = new Adaptation(stream, fixedLevel(new URLSearchParams(location.search)));
    this.gestures = new Gestures(this.player, this);
    this.link = new Link(stream, SECONDS_BETWEEN_REPORTS);
    const drawAndRepeat = (milliseconds: number): void => {
      requestAnimationFrame(drawAndRepeat);
      this.draw(milliseconds / 1000);
    };
    requestAnimationFrame(drawAndRepeat);
  }

  goHome(): void {
    if (this.player.world) this.vantage.goHome(this.player.world);
  }

  private draw(refreshedAt: number): void {
    const { player } = this;
    const now = localTime();
    this.gestures.strokes.flush(now);
    const drawn = player.graphics.fault || player.isDark ? null : player.world;
    this.adaptation.refresh(refreshedAt, drawn?.playback.scene.name ?? null);
    if (player.isDark && !player.hasNewFrame) return;
    player.advance(now);
    const { world } = player;
    if (!world) return;
    const { scene } = world.playback;
    if (scene !== this.scene) {
      // The camera stays where it is when the same scene is only loaded again.
      if (scene.name !== this.scene?.name) this.orbit.goHome(world);
      this.scene = scene;
      this.onScene(scene);
    }
    const { renderer } = player.graphics;
    if (!renderer) return;
    this.picture.begin(renderer);
    this.vantage.draw(renderer, world, now);
    this.picture.show(renderer);
    this.pictureCount++;
  }
}
