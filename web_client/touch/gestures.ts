// Decides what each pointer on the picture does. One that lands on something simulated plays with
// it; any other, and the right mouse button, moves the camera.
import { Raycaster, Vector2 } from "three";
import type { Player } from "../player/player.ts";
import { localTime } from "../stream/worker_protocol.ts";
import { steerByPointer, steerByWheel } from "./steer.ts";
import { type Brush, Strokes } from "./strokes.ts";
import type { Vantage } from "./vantage.ts";

function pressureOf(event: PointerEvent): number {
  return event.pointerType === "pen" ? Math.max(event.pressure, 0.05) : 1;
}

export class Gestures {
  /** Null to make every pointer move the camera. */
  brush: Brush | null = null;
  /** Called as a stroke starts. */
  onTouch: (event: PointerEvent) => void = () => {};
  readonly strokes: Strokes;
  private canvas: HTMLCanvasElement;
  private readonly steerers = new Map<number, Vector2>();
  private readonly raycaster = new Raycaster();

  constructor(
    private readonly player: Player,
    private readonly view: { vantage: Vantage },
  ) {
    this.strokes = new Strokes((event) => player.stream.send(event));
    const { graphics } = player;
    this.canvas = graphics.canvas;
    this.listen();
    graphics.onChange(() => {
      // A canvas that goes tells of no pointer's end.
      this.strokes.endAll(localTime());
      this.steerers.clear();
      if (graphics.canvas === this.canvas) return;
      this.canvas = graphics.canvas;
      this.listen();
    });
  }

  private listen(): void {
    const { canvas } = this;
    canvas.addEventListener("pointerdown", (event) => this.press(event));
    canvas.addEventListener("pointermove", (event) => this.move(event));
    for (const type of ["pointerup", "pointercancel"] as const) {
      canvas.addEventListener(type, ({ pointerId }) => {
        this.strokes.end(pointerId, localTime());
        this.steerers.delete(pointerId);
      });
    }
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("wheel", (event) => steerByWheel(this.view.vantage.steering, event), {
      passive: false,
    });
    canvas.addEventListener("keydown", (event) => this.steerByKey(event));
  }

  /** Points the raycaster, and answers as Vantage.aim does. */
  private aim({ clientX, clientY }: PointerEvent): number | null {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const place = new Vector2(
      (2 * (clientX - left)) / width - 1,
      1 - (2 * (clientY - top)) / height,
    );
    return this.view.vantage.aim(place, this.raycaster);
  }

  /** How far away the finger lands, or null if it is on nothing that answers. */
  private reach(event: PointerEvent): number | null {
    const { world } = this.player;
    const distance = this.aim(event);
    if (!world || distance === null) return null;
    const simulated = world.objects.filter(({ description }) => description.simulated);
    const [hit] = this.raycaster.intersectObjects(
      simulated.map(({ mesh }) => mesh),
      false,
    );
    return hit?.distance ?? (world.touchableEverywhere ? distance : null);
  }

  private press(event: PointerEvent): void {
    this.canvas.setPointerCapture(event.pointerId);
    const wantsToPlay = event.button === 0 && !event.shiftKey && !this.steerers.size;
    const distance = this.brush && wantsToPlay ? this.reach(event) : null;
    if (this.brush && distance !== null) {
      this.strokes.begin(
        event.pointerId,
        this.brush,
        { ray: this.raycaster.ray.clone(), distance, pressure: pressureOf(event) },
        localTime(),
      );
      this.onTouch(event);
    } else {
      this.steerers.set(event.pointerId, new Vector2(event.clientX, event.clientY));
    }
  }

  private move(event: PointerEvent): void {
    if (this.strokes.has(event.pointerId) && this.aim(event) !== null)
      this.strokes.move(event.pointerId, this.raycaster.ray.clone(), pressureOf(event));
    const { steering } = this.view.vantage;
    if (steering) steerByPointer(steering, this.steerers, event, this.canvas.clientHeight);
  }

  private steerByKey({ key }: KeyboardEvent): void {
    const along = (more: string, less: string): number =>
      Number(key === more) - Number(key === less);
    const { steering } = this.view.vantage;
    steering?.turn(0.04 * along("ArrowRight", "ArrowLeft"), 0.04 * along("ArrowDown", "ArrowUp"));
    steering?.zoom(1.15 ** along("-", "+"));
  }
}
