// The Power tab: opening and closing, the projectors that speak PJLink, and the hours.
import type { JSX } from "preact";
import { useMessage } from "../../page/hooks.ts";
import type { Stream } from "../../stream/stream.ts";
import { Hours, OpenOrClosed } from "./hours.tsx";
import "./power.css";

interface LinkedProjector {
  name: string;
  address: string;
  link: string;
  problem: string;
  advice: string;
  power: "unknown" | "off" | "on" | "cooling" | "warming";
  /** What it has been asked for, and has not yet begun. */
  wanted: "on" | "off" | null;
  refuses: boolean;
  shutter: "unknown" | "open" | "closed" | "none";
  lamp_hours: number[];
  errors: string[];
  warnings: string[];
}

declare module "../../stream/messages.ts" {
  interface ServerMessages {
    power: { type: "power"; projectors: LinkedProjector[] };
  }
}

const POWERS = {
  unknown: "Not known",
  off: "Off",
  on: "On",
  cooling: "Cooling down",
  warming: "Warming up",
};

function isCutOff({ link }: LinkedProjector): boolean {
  return link !== "ok" && link !== "connecting";
}

function needsCare(projector: LinkedProjector): boolean {
  return isCutOff(projector) || projector.refuses || projector.errors.length > 0;
}

export function PowerBadge({ stream }: { stream: Stream }): JSX.Element | null {
  const count = useMessage(stream, "power")?.projectors.filter(needsCare).length;
  return count ? (
    <span class="badge" role="img" aria-label={`${count} projectors with a fault`}>
      {count}
    </span>
  ) : null;
}

function Projector({
  stream,
  projector,
}: {
  stream: Stream;
  projector: LinkedProjector;
}): JSX.Element {
  const { name, power, wanted, shutter, lamp_hours, errors, warnings } = projector;
  const on = wanted ? wanted === "on" : power === "on" || power === "warming";
  const facts = [
    isCutOff(projector) ? projector.address : POWERS[power],
    wanted && `to be switched ${wanted}`,
    lamp_hours.length > 0 &&
      `lamp ${lamp_hours.map((hours) => hours.toLocaleString("en-GB")).join(" and ")} h`,
  ];
  return (
    <li class={needsCare(projector) ? "card failing" : "card"} aria-label={name}>
      <div class="row">
        <p>
          <strong>{name}</strong>
          <small>{facts.filter(Boolean).join(" · ")}</small>
        </p>
        {power === "on" && shutter !== "none" && (
          <button
            type="button"
            class={shutter === "closed" ? "wide lit" : "wide"}
            aria-label={`Close the shutter of ${name}`}
            aria-pressed={shutter === "closed"}
            onClick={() =>
              stream.send({ type: "shutter", projector: name, closed: shutter !== "closed" })
            }
          >
            Shutter
          </button>
        )}
        <input
          type="checkbox"
          aria-label={`Power of ${name}`}
          checked={on}
          onClick={(event) => {
            event.preventDefault(); // it moves when the server says so
            stream.send({ type: "power", projector: name, on: !on });
          }}
        />
      </div>
      {isCutOff(projector) && (
        <p>
          {projector.problem}. <small>{projector.advice}</small>
        </p>
      )}
      {projector.refuses && <p>It refuses to be switched, and is asked again.</p>}
      {errors.length > 0 && <p>Error: {errors.join(", ")}</p>}
      {warnings.length > 0 && <p class="warning">Warning: {warnings.join(", ")}</p>}
    </li>
  );
}

export function Power({ stream }: { stream: Stream }): JSX.Element {
  const projectors = useMessage(stream, "power")?.projectors ?? [];
  const allOff = (): void => {
    if (confirm("Switch all projectors off? They may take minutes to come back."))
      stream.send({ type: "power", on: false });
  };
  return (
    <div class="power">
      <OpenOrClosed stream={stream} />
      <h2>Projectors</h2>
      {projectors.length ? (
        <ul class="linked">
          {projectors.map((projector) => (
            <Projector key={projector.name} stream={stream} projector={projector} />
          ))}
        </ul>
      ) : (
        <p class="help">
          Give a projector its PJLink address in the room, and it can be switched from here.
        </p>
      )}
      {projectors.length > 1 && (
        <div class="pair">
          <button
            type="button"
            class="wide"
            onClick={() => stream.send({ type: "power", on: true })}
          >
            All on
          </button>
          <button type="button" class="wide" onClick={allOff}>
            All off
          </button>
        </div>
      )}
      <Hours stream={stream} />
    </div>
  );
}
