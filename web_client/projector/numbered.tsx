// The short address. Its page shows a number until the operator has placed that in the room.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useMessage } from "../page/hooks.ts";
import { pageIdentity } from "../page/identity.ts";
import "../room/set_up.ts";
import type { Stream } from "../stream/stream.ts";
import type { Identity } from "../stream/worker_protocol.ts";

// Browsers give a tab no more WebGL contexts.
const OUTPUT_LIMIT = 16;

const REFUSALS = new Map([
  ["unauthorized", "This show is private. Open the whole address that the set-up page gives."],
  ["busy", "Too many pages are waiting. Use the Projectors link, and choose “Show a number”."],
  ["unsupported", "This is an edge. Open this page on the server that runs the show."],
]);

/** A browser has one key, so each further window of one computer makes its own from that. */
export function numberedIdentity(query: URLSearchParams): Identity {
  const identity = pageIdentity("projector");
  const window = query.get("window") ?? "1";
  const key = window === "1" ? identity.key : `${identity.key} ${window}`;
  return { ...identity, key, numbered: true };
}

export function outputCount(query: URLSearchParams): number {
  return Math.min(Math.floor(Number(query.get("outputs"))) || 1, OUTPUT_LIMIT);
}

/** One window across several outputs, each with a number of its own. */
export function Outputs({ query }: { query: URLSearchParams }): JSX.Element {
  const count = outputCount(query);
  const columns = Math.max(Math.min(Math.floor(Number(query.get("columns"))) || count, count), 1);
  const addressOf = (index: number): string => {
    const own = new URLSearchParams(query);
    own.delete("outputs");
    own.delete("columns");
    own.set("window", [query.get("window") ?? [], index + 1].flat().join("."));
    return `?${own}${location.hash}`;
  };
  return (
    <div class="outputs" style={{ "--columns": columns }}>
      {Array.from({ length: count }, (_, index) => (
        <iframe key={addressOf(index)} title={`Output ${index + 1}`} src={addressOf(index)} />
      ))}
    </div>
  );
}

/** Nothing at all while the page is a projector, even if the server is away. */
export function NumberCard({ stream }: { stream: Stream }): JSX.Element | null {
  const given = useMessage(stream, "number");
  const room = useMessage(stream, "room");
  const [refusal, setRefusal] = useState("");
  useEffect(() => {
    stream.on("error", ({ code }) => stream.role || setRefusal(REFUSALS.get(code) ?? ""));
    stream.on("number", () => setRefusal(""));
  }, [stream]);
  if (!given) return refusal ? <p class="numbered">{refusal}</p> : null;
  const { number, projector } = given;
  if (projector && (!room || room.projectors.some(({ name }) => name === projector))) return null;
  return (
    <div class="numbered" style={{ "--digits": String(number).length }}>
      <p class="brand">Fieldcast</p>
      <h1>{number}</h1>
      <p>
        {projector && `This room has no projector “${projector}”. `}
        On the set-up page, tap this number, and then the place where you see it.
      </p>
    </div>
  );
}
