// Sets the page's level for each picture, and tells the server how the page is doing.
import { currentLevel, LEVELS, TOP_LEVEL } from "../render/level.ts";
import type { Port } from "../room/link.ts";
import { localTime } from "../stream/worker_protocol.ts";
import { LevelChooser } from "./level_chooser.ts";

const REPORT_SECONDS = 2;
// The detail glides to a new value, at most by this factor in a second.
const GLIDE_FACTOR = 2.5;

/** From `?level=`. Null leaves it to the page. */
export function fixedLevel(query: URLSearchParams): number | null {
  const text = query.get("level") ?? "auto";
  const level = text === "top" ? TOP_LEVEL : Number(text);
  if (Number.isInteger(level) && level >= 1 && level <= TOP_LEVEL) return level;
  if (text !== "auto")
    console.warn(`"level=${text}" is ignored: give 1 to ${TOP_LEVEL}, "top" or "auto".`);
  return null;
}

export class Adaptation {
  private readonly chooser = new LevelChooser();
  private fault: string | null = null;
  private scene: string | null = null;
  private lastTime = NaN;
  private pictures = 0;
  private countedSince = localTime();
  private rate: number | undefined;

  constructor(
    private readonly port: Port,
    readonly fixed: number | null,
  ) {
    port.on("welcome", () => this.report());
    // By a timer, so that a page which gets no refreshes says so.
    setInterval(() => {
      const now = localTime();
      this.rate = this.pictures / (now - this.countedSince);
      this.pictures = 0;
      this.countedSince = now;
      this.report();
    }, 1000 * REPORT_SECONDS);
  }

  get level(): number {
    return this.fixed ?? this.chooser.level;
  }

  /**
   * Call at each refresh, before drawing, with the name of what is drawn, or null for nothing. A
   * projector gives the room's detail.
   */
  refresh(now: number, scene: string | null, sharedDetail?: number): void {
    const before = this.level;
    this.chooser.refresh(now, scene);
    const level = LEVELS[this.level - 1];
    const { detail } = currentLevel;
    const glides = scene !== null && scene === this.scene;
    const most = GLIDE_FACTOR ** (now - this.lastTime);
    Object.assign(currentLevel, level);
    if (sharedDetail !== undefined) currentLevel.detail = sharedDetail;
    else if (glides)
      currentLevel.detail = Math.min(Math.max(level.detail, detail / most), detail * most);
    this.scene = scene;
    this.lastTime = now;
    if (scene !== null) this.pictures++;
    if (this.level !== before) this.report();
  }

  /** What keeps a projector from drawing, or null. */
  setFault(fault: string | null): void {
    if (fault === this.fault) return;
    this.fault = fault;
    this.report();
  }

  private report(): void {
    const { fault, rate, level } = this;
    this.port.send({ type: "health", fault, rate, level, detail: LEVELS[level - 1].detail });
  }
}
