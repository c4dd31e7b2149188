// Whether the room is open, and its opening hours.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useMessage } from "../../page/hooks.ts";
import type { Stream } from "../../stream/stream.ts";
import { HoursEditor } from "./hours_editor.tsx";
import {
  dateInWords,
  draftOf,
  type HoursJson,
  type HoursMessage,
  hoursOf,
  momentInWords,
  shortDay,
  WEEKDAYS,
} from "./hours_model.ts";

const PHASES = { closed: "Closed", warming_up: "Warming up", open: "Open" };
const SAVE_REF = "save hours";
const CLOCK_SLACK_MILLISECONDS = 5 * 60000;

declare module "../../stream/messages.ts" {
  interface ServerMessages {
    ok: { type: "ok"; ref: unknown };
  }
}

function whatComesNext({ phase, opens, closes, now, hours }: HoursMessage): string {
  if (opens) return `Opens ${momentInWords(opens, now)}`;
  if (closes) return `Closes ${momentInWords(closes, now)}`;
  if (phase === "closed") return "Until you open it";
  return hours ? "No closing time is ahead" : "No hours are set";
}

/** Hours go by the server's clock, which a new machine often has in the wrong zone. */
function clockDiffers(now: string): boolean {
  const here = Date.now() - 60000 * new Date().getTimezoneOffset();
  return Math.abs(Date.parse(`${now.slice(0, 16)}Z`) - here) > CLOCK_SLACK_MILLISECONDS;
}

export function OpenOrClosed({ stream }: { stream: Stream }): JSX.Element | null {
  const state = useMessage(stream, "hours");
  if (!state) return null;
  const closed = state.phase === "closed";
  const change = (): void => {
    if (closed || confirm("Close the room? The show goes dark, and the projectors switch off."))
      stream.send({ type: "open", on: closed });
  };
  return (
    <div class={`card row opening ${state.phase}`}>
      <p role="status">
        <strong>
          {PHASES[state.phase]}
          {state.by_hand && " by hand"}
        </strong>
        <small>{whatComesNext(state)}</small>
      </p>
      <button type="button" class={closed ? "wide lit" : "wide"} onClick={change}>
        {closed ? "Open now" : "Close now"}
      </button>
    </div>
  );
}

function HoursRow({
  label,
  note,
  hours,
}: {
  label: string;
  note?: string;
  hours: string;
}): JSX.Element {
  return (
    <tr>
      <th scope="row">
        {label} {note && <small>{note}</small>}
      </th>
      <td>
        {hours.split(", ").map((period) => (
          <div key={period}>
            {period === "closed" ? <small>Closed</small> : period.replace("-", " – ")}
          </div>
        ))}
      </td>
    </tr>
  );
}

function HoursTable({ hours }: { hours: HoursJson }): JSX.Element {
  const texts = WEEKDAYS.map((day) => hours.week[day]);
  const starts = texts.flatMap((text, day) => (text === texts[day - 1] ? [] : [day]));
  return (
    <table class="roster hours" aria-label="Opening hours">
      <tbody>
        {starts.map((first, index) => {
          const ends = new Set([first, (starts[index + 1] ?? WEEKDAYS.length) - 1]);
          const label = [...ends].map((day) => shortDay(WEEKDAYS[day])).join(" – ");
          return <HoursRow key={first} label={label} hours={texts[first]} />;
        })}
        {hours.exceptions.map(({ name, date, from, to, days, hours }, index) => (
          <HoursRow
            key={`exception ${index}`}
            label={[date, from, to].flatMap((one) => (one ? dateInWords(one) : [])).join(" – ")}
            note={[
              name,
              (date ?? from)?.length === 5 && "every year",
              days?.split(", ").map(shortDay).join(" "),
            ]
              .filter(Boolean)
              .join(" · ")}
            hours={hours}
          />
        ))}
      </tbody>
    </table>
  );
}

export function Hours({ stream }: { stream: Stream }): JSX.Element | null {
  const state = useMessage(stream, "hours");
  // What the form started from. It outlasts a lost connection, and hours that are refused.
  const [editing, setEditing] = useState<HoursMessage | null>(null);
  useEffect(() => stream.on("ok", ({ ref }) => ref === SAVE_REF && setEditing(null)), [stream]);
  const replace = (question: string, hours: false | null): void => {
    if (confirm(question)) stream.send({ type: "hours", hours });
  };
  if (editing)
    return (
      <>
        <h2>Opening hours</h2>
        <HoursEditor
          start={draftOf(editing.hours, Number(editing.now.slice(0, 4)))}
          today={editing.now.slice(0, 10)}
          save={(draft) => stream.send({ type: "hours", hours: hoursOf(draft), ref: SAVE_REF })}
          cancel={() => setEditing(null)}
        />
      </>
    );
  if (!state) return null;
  const { hours, now } = state;
  const differs = clockDiffers(now);
  return (
    <>
      <h2>Opening hours</h2>
      {hours && <HoursTable hours={hours} />}
      <p class={differs ? "help warning" : "help"}>
        {!hours &&
          "With hours, the show rests and the projectors are off while the room is closed. "}
        {hours &&
          hours.warm_up_minutes > 0 &&
          `The room starts ${hours.warm_up_minutes} min early. `}
        The server's clock says {now.slice(11, 16)} on {dateInWords(now.slice(0, 10))}
        {differs ? ", which is not this tablet's time. Check its clock and its time zone." : "."}
      </p>
      <button type="button" class="wide" onClick={() => setEditing(state)}>
        {hours ? "Change the hours" : "Set opening hours"}
      </button>
      {state.edited && state.in_file && (
        <button
          type="button"
          class="wide"
          onClick={() => replace("Forget these hours, and use the file's?", null)}
        >
          Go back to the file's hours
        </button>
      )}
      {hours && (
        <button
          type="button"
          class="wide"
          onClick={() =>
            replace(
              "Remove the hours? The show then runs day and night.",
              state.in_file ? false : null,
            )
          }
        >
          Remove the hours
        </button>
      )}
    </>
  );
}
