// Who is connected, and which of the room's projectors are missing or failing.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useMessage } from "../../page/hooks.ts";
import { TOP_LEVEL } from "../../render/level.ts";
import { type RosterEntry, watchRoster } from "../../stream/roster.ts";
import type { Stream } from "../../stream/stream.ts";

const FAULTS = new Map([
  ["no_webgl", "Failing: no WebGL 2"],
  ["context_lost", "Failing: WebGL was lost"],
]);

export interface Roster {
  total: number;
  clients: (RosterEntry & { frameRate: number })[];
  missing: string[];
  /** Projectors that came with no token. */
  untrusted: RosterEntry[];
}

export function useRoster(stream: Stream): Roster {
  const [roster, setRoster] = useState<Omit<Roster, "missing" | "untrusted"> | null>(null);
  const projectors = useMessage(stream, "room")?.projectors ?? [];
  const placed = useMessage(stream, "set_up")?.numbers.map(({ projector }) => projector) ?? [];
  useEffect(() => {
    let before = { at: 0, frames: new Map<number, number>() };
    const stop = stream.on("roster", ({ total, clients }, at) => {
      const rateOf = ({ id, frames }: RosterEntry): number =>
        (frames - (before.frames.get(id) ?? NaN)) / (at - before.at);
      setRoster({
        total,
        clients: clients.map((client) => ({ ...client, frameRate: rateOf(client) })),
      });
      before = { at, frames: new Map(clients.map(({ id, frames }) => [id, frames])) };
    });
    const stopAsking = watchRoster(stream);
    return () => {
      stopAsking();
      stop();
    };
  }, [stream]);
  // A stranger who gives its name does not stand in for a projector that has been placed.
  const present = roster?.clients
    .filter(({ kind }) => kind === "projector")
    .flatMap(({ name, trusted }) =>
      [name, ...name.split(",")].filter((part) => trusted || !placed.includes(part)),
    );
  const missing = projectors.filter(
    ({ name, window }) => present && !present.includes(name) && !present.includes(window ?? name),
  );
  const untrusted =
    roster?.clients.filter(({ kind, trusted }) => kind === "projector" && !trusted) ?? [];
  return { total: 0, clients: [], ...roster, missing: missing.map(({ name }) => name), untrusted };
}

function whole(value: number = NaN): string {
  return Number.isFinite(value) ? value.toFixed(0) : "–";
}

function milliseconds(seconds: number): string {
  return seconds > 0 ? (1000 * seconds).toFixed(seconds < 0.01 ? 1 : 0) : "–";
}

export function RosterTable({ roster }: { roster: Roster }): JSX.Element {
  const clients = [...roster.clients].sort(
    (a, b) => Number(b.kind === "projector") - Number(a.kind === "projector"),
  );
  return (
    <table class="roster">
      <thead>
        <tr>
          <th scope="col">Client</th>
          <th scope="col">
            Sent <small>fps</small>
          </th>
          <th scope="col">
            Drawn <small>fps</small>
          </th>
          <th scope="col">
            Level <small>of {TOP_LEVEL}</small>
          </th>
          <th scope="col">
            Round trip <small>ms</small>
          </th>
          <th scope="col">
            Clock error <small>ms</small>
          </th>
        </tr>
      </thead>
      <tbody>
        {roster.missing.map((name) => (
          <tr key={`missing ${name}`} class="missing">
            <th scope="row">
              {name} <small>projector</small>
            </th>
            <td colSpan={5}>Missing</td>
          </tr>
        ))}
        {clients.map((client) => (
          <tr key={client.id} class={client.fault ? "failing" : undefined}>
            <th scope="row">
              {client.name || (client.number ? `Number ${client.number}` : client.address)}{" "}
              <small>
                {client.kind} · {client.role}
              </small>
            </th>
            {client.fault ? (
              <td colSpan={5}>{FAULTS.get(client.fault) ?? "Failing: cannot draw"}</td>
            ) : (
              <>
                <td>{whole(client.frameRate)}</td>
                <td>{whole(client.rate)}</td>
                <td>{whole(client.level)}</td>
                <td>{milliseconds(client.round_trip)}</td>
                <td>{milliseconds(client.clock_error)}</td>
              </>
            )}
          </tr>
        ))}
        {roster.total > clients.length && (
          <tr>
            <td colSpan={6}>and {roster.total - clients.length} more</td>
          </tr>
        )}
      </tbody>
    </table>
  );
}
