// An editor's requests, of which one is out at a time. What is unanswered when the connection closes
// is sent when it opens again, so each must be one that can be taken twice.
import type { ClientMessage } from "../stream/messages.ts";
import type { Port } from "./link.ts";

const AWAY = "The server is away. Your changes will be sent when it is back.";

interface Owner<Request> {
  problem: string;
  report(problem: string): void;
  taken(request: Request): void;
}

export class Requests<Request extends ClientMessage> {
  /** The first is out. */
  readonly waiting: Request[] = [];
  private isAway = false;
  private lastRef = 0;

  constructor(
    private readonly port: Port,
    private readonly name: string,
    private readonly owner: Owner<Request>,
  ) {
    port.on("ok", ({ ref }) => this.answered(ref, ""));
    port.on("error", ({ ref, message }) => this.answered(ref, message));
    port.on("closed", () => {
      this.isAway = true;
      if (this.waiting.length) owner.report(AWAY);
    });
    port.on("welcome", () => {
      if (!this.isAway) return;
      this.isAway = false;
      this.sendFirst();
      if (owner.problem === AWAY) owner.report("");
    });
  }

  add(request: Request): void {
    if (this.waiting.push(request) === 1) this.sendFirst();
    this.owner.report(this.isAway ? AWAY : "");
  }

  /** Done when the server has answered all or is lost, with why it did not take one, or "". */
  async settled(): Promise<string> {
    while (this.waiting.length && !this.isAway)
      await new Promise((resolve) => setTimeout(resolve, 10));
    return this.waiting.length ? "the connection was lost" : this.owner.problem;
  }

  private sendFirst(): void {
    if (this.waiting.length && !this.isAway)
      this.port.send({ ...this.waiting[0], ref: `${this.name} ${++this.lastRef}` });
  }

  private answered(ref: unknown, refusal: string): void {
    const request = ref === `${this.name} ${this.lastRef}` && this.waiting.shift();
    if (!request) return;
    if (!refusal) this.owner.taken(request);
    this.sendFirst();
    this.owner.report(refusal || this.owner.problem);
  }
}
