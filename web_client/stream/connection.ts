// A WebSocket to the server that opens itself again whenever it closes or goes quiet.
import { type ClientMessage, PROTOCOL_VERSION } from "./messages.ts";
import { type Identity, localTime } from "./worker_protocol.ts";

const FIRST_RETRY_SECONDS = 0.25;
const LONGEST_RETRY_SECONDS = 2;
// A cable that is pulled closes nothing, so the server is asked the time to see whether it is there.
const PROBE_SECONDS = 2;
const UNANSWERED_PROBE_LIMIT = 5;

export interface ConnectionListener {
  message(data: string | ArrayBuffer): void;
  closed(): void;
}

export class Connection {
  private socket: WebSocket | null = null;
  private retrySeconds = FIRST_RETRY_SECONDS;
  private unansweredProbes = 0;

  constructor(
    private readonly identity: Identity,
    private readonly listener: ConnectionListener,
  ) {
    this.open();
    setInterval(() => this.probe(), PROBE_SECONDS * 1000);
  }

  /** Dropped while there is no connection. A clock message is stamped as it leaves. */
  send(message: ClientMessage): void {
    if (message.type === "clock") message.sent = localTime();
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(message));
  }

  reconnect(): void {
    if (!this.socket) return;
    this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    this.socket = null;
    this.listener.closed();
    // Spread out, so that an audience does not come back all at once.
    setTimeout(() => this.open(), this.retrySeconds * (500 + 500 * Math.random()));
    this.retrySeconds = Math.min(2 * this.retrySeconds, LONGEST_RETRY_SECONDS);
  }

  private open(): void {
    const { base, token, kind, name, key, numbered } = this.identity;
    const socket = new WebSocket(new URL("stream", base).href.replace(/^http/, "ws"));
    socket.binaryType = "arraybuffer";
    socket.onopen = (): void => {
      this.send({ type: "hello", protocol: PROTOCOL_VERSION, token, kind, name, key, numbered });
      this.send({ type: "clock" });
    };
    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>): void => {
      this.unansweredProbes = 0;
      if (typeof data !== "string") this.retrySeconds = FIRST_RETRY_SECONDS;
      this.listener.message(data);
    };
    socket.onclose = (): void => this.reconnect();
    this.socket = socket;
    this.unansweredProbes = 0;
  }

  private probe(): void {
    if (++this.unansweredProbes > UNANSWERED_PROBE_LIMIT) this.reconnect();
    else this.send({ type: "clock" });
  }
}
