// A page's end of the stream. The connection and the decoder are in a worker.
import type { Assets } from "./assets.ts";
import type { ClientMessage, Role, SceneMessage, ServerMessages } from "./messages.ts";
import type {
  DecodedFrame,
  FromWorker,
  Identity,
  RegionSizes,
  ToWorker,
} from "./worker_protocol.ts";

/** The server's messages, and the stream's own. */
export interface StreamEvents extends ServerMessages {
  closed: null;
  loaded: { scene: SceneMessage; assets: Assets };
  frame: DecodedFrame;
}

type Listener<T> = (value: T, arrivedAt: number) => void;

const RELOAD_RETRY_SECONDS = 2;

// Reloading without the server would bring the browser's own error page, which tries nothing again.
function reloadWhenServed(base: string): void {
  setInterval(async () => {
    const response = await fetch(new URL("worker.js", base)).catch(() => null);
    if (response?.ok) location.reload();
  }, 1000 * RELOAD_RETRY_SECONDS);
}

export class Stream {
  /** Null while there is no connection. */
  role: Role | null = null;
  private worker: Worker | null = null;
  private readonly listeners = new Map<string, Set<Listener<never>>>();
  private readonly latestMessages = new Map<string, unknown>();
  private clientVersion: string | undefined;

  constructor(readonly identity: Identity) {
    this.start(identity);
    // A page that is kept for the Back button would keep its socket, and with that its touches, its
    // test pattern and its place in the operator's list.
    addEventListener("pagehide", () => this.stop());
    addEventListener("pageshow", () => this.worker ?? this.start(identity));
    this.on("welcome", ({ role, client }) => {
      this.role = role;
      this.clientVersion ??= client;
      if (client !== this.clientVersion) location.reload();
    });
    this.on("closed", () => {
      this.role = null;
      this.latestMessages.clear();
    });
  }

  /** Returns a function that stops listening. `arrivedAt` is on the clock of `localTime`. */
  on<Type extends keyof StreamEvents>(
    type: Type,
    listener: Listener<StreamEvents[Type]>,
  ): () => void {
    const listeners = this.listeners.get(type) ?? new Set();
    this.listeners.set(type, listeners.add(listener));
    return () => listeners.delete(listener);
  }

  /** The last of the server's messages of a type on the present connection. */
  latest<Type extends keyof StreamEvents>(type: Type): StreamEvents[Type] | null {
    return (this.latestMessages.get(type) as StreamEvents[Type] | undefined) ?? null;
  }

  send(message: ClientMessage): void {
    this.post({ type: "send", message });
  }

  /** Acknowledges frames up to this one, if there is one, and gives buffers back for later ones. */
  markUsed(frame: DecodedFrame | null, buffers: ArrayBuffer[]): void {
    const readyAt = frame ? frame.arrivedAt + frame.decodeSeconds : 0;
    this.post({ type: "used", sequence: frame?.header.sequence ?? 0, readyAt, buffers }, buffers);
  }

  /** Says what the page sees of a loaded scene's pictures. */
  setView(epoch: number, regions: RegionSizes): void {
    this.post({ type: "view", epoch, regions });
  }

  reconnect(): void {
    this.post({ type: "reconnect" });
  }

  private start(identity: Identity): void {
    this.worker = new Worker(new URL("worker.js", identity.base));
    this.worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => this.receive(data);
    // A plain Event means that its script did not arrive; a fault in it gives an ErrorEvent.
    this.worker.onerror = (event: Event): void => {
      if (!(event instanceof ErrorEvent)) reloadWhenServed(identity.base);
    };
    this.post({ type: "connect", identity });
  }

  // Asking the worker to close its socket would not do: it may be frozen before it hears.
  private stop(): void {
    if (!this.worker) return;
    this.worker.onmessage = this.worker.onerror = null;
    this.worker.terminate();
    this.worker = null;
    this.receive({ type: "closed" });
  }

  private post(message: ToWorker, transfer: Transferable[] = []): void {
    this.worker?.postMessage(message, transfer);
  }

  private emit(type: string, value: unknown, arrivedAt: number): void {
    for (const listener of this.listeners.get(type) ?? []) listener(value as never, arrivedAt);
  }

  private receive(data: FromWorker): void {
    if (data.type === "message") this.latestMessages.set(data.message.type, data.message);
    if (data.type === "frame") this.emit("frame", data.frame, data.frame.arrivedAt);
    else if (data.type === "message") this.emit(data.message.type, data.message, data.arrivedAt);
    else this.emit(data.type, data.type === "loaded" ? data : null, 0);
  }
}
