// A page's canvas and its WebGL context, which may be refused, or lost and never given back.
import { LinearSRGBColorSpace, WebGLRenderer } from "three";
import { paceSoftware } from "../render/software_pacing.ts";

export type GraphicsFault = "no_webgl" | "context_lost";

// How long the browser has to restore a context, and the time between requests for a new one.
const RETRY_SECONDS = 3;

export class Graphics {
  /** Null while all is well. */
  fault: GraphicsFault | null = null;
  private latest: WebGLRenderer | null = null;
  private retryAt = NaN;
  private readonly listeners = new Set<() => void>();

  constructor(
    /** Replaced, in the page too, when a new context is needed: a canvas only ever has one. */
    public canvas: HTMLCanvasElement,
    /** Whether scenes are drawn straight onto it, for which it needs samples and depth. */
    private readonly direct: boolean,
  ) {
    this.open(canvas);
  }

  /** Null while there is a fault. */
  get renderer(): WebGLRenderer | null {
    return this.fault ? null : this.latest;
  }

  /** Calls the listener when `fault` has changed. Returns a function that stops that. */
  onChange(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Call for each picture. A hidden page has none, and so does not ask for what it would be refused. */
  recover(now: number): void {
    if (!this.fault || now < this.retryAt) return;
    const due = now >= this.retryAt;
    this.retryAt = now + RETRY_SECONDS;
    if (due) this.open(this.canvas.cloneNode() as HTMLCanvasElement);
  }

  private open(canvas: HTMLCanvasElement): void {
    const { direct, latest: old } = this;
    try {
      this.latest = new WebGLRenderer({
        canvas,
        antialias: direct,
        depth: direct,
        powerPreference: "high-performance",
      });
    } catch {
      this.setFault("no_webgl"); // three.js has logged why
      return;
    }
    old?.dispose();
    paceSoftware(this.latest);
    this.latest.outputColorSpace = LinearSRGBColorSpace; // the shaders encode their own output
    if (canvas !== this.canvas) this.canvas.replaceWith(canvas);
    this.canvas = canvas;
    const follow = (type: string, fault: GraphicsFault | null): void =>
      canvas.addEventListener(type, () => canvas === this.canvas && this.setFault(fault));
    follow("webglcontextlost", "context_lost");
    follow("webglcontextrestored", null);
    this.setFault(null);
  }

  private setFault(fault: GraphicsFault | null): void {
    if (fault === this.fault) return;
    this.fault = fault;
    this.retryAt = NaN;
    // A canvas that has lost its context is white, with a sad face on it.
    this.canvas.style.visibility = fault ? "hidden" : "";
    for (const listener of this.listeners) listener();
  }
}
