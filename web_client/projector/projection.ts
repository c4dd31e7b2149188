// All that a projector's window shows.
import { Vector3 } from "three";
import { Adaptation, fixedLevel } from "../page/adaptation.ts";
import { fitCanvas } from "../page/canvas.ts";
import { Graphics, type GraphicsFault } from "../player/graphics.ts";
import { Player } from "../player/player.ts";
import { LEVELS } from "../render/level.ts";
import { RoomFiles } from "../room/files.ts";
import { RoomEye } from "../room/footprint.ts";
import type { RoomMessage } from "../room/messages.ts";
import { Output, type Overlay } from "../room/output.ts";
import { SharedTimeline } from "../room/shared_timeline.ts";
import { RoomState } from "../room/state.ts";
import type { Stream } from "../stream/stream.ts";
import type { Identity } from "../stream/worker_protocol.ts";
import { layOut } from "./layout.ts";
import { SignalFade } from "./signal_fade.ts";

const NOWHERE = new Vector3();

export class Projection {
  readonly adaptation: Adaptation;
  private readonly timeline: SharedTimeline;
  private readonly player: Player;
  private readonly state: RoomState;
  private readonly files: RoomFiles;
  private readonly fade = new SignalFade();
  private room: RoomMessage | null = null;
  private eye: RoomEye | null = null;
  private outputs: Output[] = [];
  private overlayFor: (projector: string) => Overlay | null = () => null;

  constructor(
    canvas: HTMLCanvasElement,
    stream: Stream,
    identity: Identity,
    private readonly query: URLSearchParams,
  ) {
    const graphics = new Graphics(canvas, false);
    this.adaptation = new Adaptation(stream, fixedLevel(query));
    this.timeline = new SharedTimeline(stream);
    this.player = new Player(graphics, stream, this.timeline);
    this.state = new RoomState(stream);
    this.files = new RoomFiles(stream, identity);
    graphics.onChange(() => this.arrange(null));
    stream.on("frame", (_, arrivedAt) => this.fade.frameCame(arrivedAt));
  }

  /** Lays an image, such as a QR code, over the pictures of those that `overlayFor` gives one. */
  setOverlay(overlayFor: (projector: string) => Overlay | null): void {
    this.overlayFor = overlayFor;
    for (const output of this.outputs)
      output.setOverlay(overlayFor(output.placement.projector.name));
  }

  /** Shows another projector's picture from now on, or with "" none. */
  setName(name: string): void {
    if (name === (this.query.get("name") ?? "")) return;
    if (name) this.query.set("name", name);
    else this.query.delete("name");
    this.arrange(null);
  }

  /** Returns what keeps it from drawing, if anything. */
  draw(now: number): GraphicsFault | null {
    const level = this.fade.levelAt(now);
    const rests = this.player.isDark && this.state.pattern.name === "none";
    const brightness = rests ? 0 : level;
    this.adaptation.refresh(now, brightness > 0 ? this.subject() : null, this.detailAt(now));
    if (rests && !this.player.hasNewFrame) return this.player.graphics.fault;
    const world = this.player.advance(now);
    const { renderer, fault } = this.player.graphics;
    if (!renderer) return fault;
    if (this.state.room !== this.room || this.outputs.some((output) => output.isOutdated))
      this.arrange(this.state.room);
    fitCanvas(renderer, Infinity);
    renderer.clear();
    const head = world && this.eye ? this.eye.follow(world) : NOWHERE;
    if (brightness > 0)
      for (const output of this.outputs) output.draw(renderer, world, head, brightness);
    return null;
  }

  /** What is drawn. A pattern's cost says nothing of the scene's. */
  private subject(): string | null {
    const { world, graphics } = this.player;
    const pattern = this.state.pattern.name;
    if (!world || graphics.fault) return null;
    return pattern === "none" ? world.playback.scene.name : pattern;
  }

  /** The room's, which a fixed level lowers even where this projector has no say in it. */
  private detailAt(now: number): number {
    const { fixed } = this.adaptation;
    const shared = this.timeline.detailAt(now);
    if (!fixed || this.player.stream.latest("welcome")?.trusted) return shared;
    return Math.min(shared, LEVELS[fixed - 1].detail);
  }

  private arrange(room: RoomMessage | null): void {
    for (const output of this.outputs) output.dispose();
    this.room = room;
    this.eye = room && new RoomEye(room);
    this.outputs = (room ? layOut(room, this.query) : []).map(
      (placement) => new Output(placement, this.state, this.files),
    );
    this.setOverlay(this.overlayFor);
  }
}
