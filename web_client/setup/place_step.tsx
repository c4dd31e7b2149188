// The second step: putting each projector's number in its place.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Icon } from "../page/icons.tsx";
import { Details } from "./details.tsx";
import { blendWarning, type Placed, stateOf, usePlacing } from "./placing.ts";
import { Plan } from "./plan.tsx";
import { CROSS, OwnFileNote, type StepProps } from "./step.tsx";
import type { Surface } from "./surfaces.ts";

// Beyond these a number is typed, so no crowd of strangers can hide one.
const NUMBERS_SHOWN = 12;
const LOOPBACK = /^(localhost|127\.|\[::1\])/;
const STATES = {
  online: "Connected",
  failing: "Cannot draw",
  away: "Not connected",
  empty: "No number yet",
};

/** The server's own idea is wrong behind a proxy or in a container, where this page's is right. */
function addressFor(given: string): URL {
  const server = new URL(given);
  const knowsBest = LOOPBACK.test(location.hostname) || server.hostname === location.hostname;
  return knowsBest && !LOOPBACK.test(server.hostname)
    ? server
    : new URL(`p${server.hash}`, location.href);
}

function Tray({
  waiting,
  held,
  hold,
}: {
  waiting: number[];
  held: number | null;
  hold: (number: number | null) => void;
}): JSX.Element {
  return (
    <fieldset class="tray" aria-label="Numbers that wait">
      {waiting.slice(0, NUMBERS_SHOWN).map((number) => (
        <button
          key={number}
          type="button"
          aria-label={`Number ${number}`}
          aria-pressed={number === held}
          onClick={() => hold(number === held ? null : number)}
        >
          {number}
        </button>
      ))}
      {waiting.length > NUMBERS_SHOWN && (
        <input
          type="text"
          inputMode="numeric"
          aria-label="Another number"
          placeholder="Another number"
          onInput={({ currentTarget }) => hold(Number.parseInt(currentTarget.value, 10) || null)}
        />
      )}
      {!waiting.length && <p class="help">Numbers appear here as soon as they are on a wall.</p>}
    </fieldset>
  );
}

export function PlaceStep(props: StepProps): JSX.Element {
  const { stream, setUp, room, editor, next } = props;
  const { placed, waiting, strays, add, assign, remove, blendedOn } = usePlacing(props);
  const [held, setHeld] = useState<number | null>(null);
  const [chosen, choose] = useState("");
  // A server that has started again may have given the number to another page.
  useEffect(() => stream.on("closed", () => setHeld(null)), [stream]);
  const hold = (number: number | null): void => {
    if (number) editor.report("");
    setHeld(number);
    choose("");
  };
  const onProjector = ({ name }: Placed): void => {
    if (held) assign(held, name);
    else choose(name === chosen ? "" : name);
    setHeld(null);
  };
  const confirmAdding = (number: number, surface: Surface): boolean => {
    const from = placed.find((one) => one.number === number);
    if (from?.surface === surface) return true;
    const loss = from?.isCalibrated ? ` It starts without the calibration of ${from.name}.` : "";
    const blended = [surface, from?.surface ?? null].flatMap((one) => blendedOn(one, number));
    const warning = loss + blendWarning(blended);
    return !warning || confirm(`Put ${number} there?${warning}`);
  };
  const onSurface = (surface: Surface): void => {
    if (!held) editor.report("First tap the number that you see there, and then its place.");
    else if (confirmAdding(held, surface)) add(held, surface);
    setHeld(null);
  };
  const one = placed.find(({ name }) => name === chosen);
  const address = addressFor(setUp.address);

  return (
    <>
      <Plan file={setUp.room} {...{ room, placed, held, chosen, onProjector, onSurface }} />
      <div class="side">
        {one ? (
          <Details
            key={one.name}
            {...props}
            one={one}
            blended={blendedOn(one.surface).filter((name) => name !== one.name)}
            state={STATES[stateOf(one)]}
            move={() => hold(one.number ?? null)}
            remove={() => remove(one).then(() => choose(""))}
          />
        ) : (
          <div class="sheet">
            <h1>{held ? `Where do you see ${held}?` : "Place the projectors"}</h1>
            <p class="help">
              {held
                ? `Tap ${setUp.room ? "a + to add it there, or " : ""}a projector to give it that one's place.`
                : "Tap a number, and then where you see it."}
            </p>
            <Tray {...{ waiting, held, hold }} />
            {held && setUp.room && room.layout?.built.ceiling && (
              <button type="button" class="action" onClick={() => onSurface("ceiling")}>
                Put it on the ceiling
              </button>
            )}
            <h2>On each projector's computer, open</h2>
            <p class="address">{address.href.replace(/^http:\/\//, "")}</p>
            {LOOPBACK.test(address.hostname) && (
              <p class="help">
                Only this computer can open it. Start the server with --lan to let others in.
              </p>
            )}
            {placed.length > 0 && <h2>In the room</h2>}
            {placed.map((one) => (
              <button key={one.name} type="button" class="entry" onClick={() => onProjector(one)}>
                <b>{one.number ?? "–"}</b>
                <span>{one.name}</span>
                <small class={stateOf(one)}>{STATES[stateOf(one)]}</small>
              </button>
            ))}
            {strays.length > 0 && <h2>No longer in the room, but still trusted</h2>}
            {strays.map(({ number, projector: name }) => (
              <div key={number} class="entry">
                <b>{number}</b>
                <span>{name}</span>
                <button
                  type="button"
                  aria-label={`Remove ${name}`}
                  onClick={() => remove({ name, number })}
                >
                  <Icon path={CROSS} />
                </button>
              </div>
            ))}
            {!setUp.room && (
              <OwnFileNote
                file={setUp.file}
                rest="Its projectors can be given numbers all the same."
              />
            )}
          </div>
        )}
        <button type="button" class="action main" onClick={one || held ? () => hold(null) : next}>
          {held ? "Cancel" : one ? "Done" : "Next"}
        </button>
      </div>
    </>
  );
}
