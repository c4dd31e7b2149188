// Drawing a creature and sending it off. It needs no reading: all words are for screen readers.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useMessage } from "../../page/hooks.ts";
import { Icon } from "../../page/icons.tsx";
import type { View } from "../../page/view.ts";
import { isFull, type Mark, sketchEvent } from "./drawing.ts";
import { type Pen, Sheet } from "./sheet.tsx";
import "./studio.css";

declare module "../../stream/messages.ts" {
  interface ServerMessages {
    ok: { type: "ok"; ref: unknown };
  }
}

const COLORS = {
  Orange: "#ff8a24",
  Yellow: "#ffd628",
  Green: "#4fd158",
  Turquoise: "#2fd8dc",
  Blue: "#3572ff",
  Purple: "#a254f0",
  Pink: "#ff74b8",
  Red: "#f5383c",
  White: "#ffffff",
  Black: "#20203a",
};
const PENS: Record<Pen, { label: string; path: string }> = {
  fine: { label: "Thin brush", path: "M3 16c3-9 5-9 7-4s5 6 11-5" },
  broad: { label: "Thick brush", path: "M4 16c3-8 5-8 7-4s5 4 9-4" },
  fill: {
    label: "Fill",
    path: "M10 3l8 8-7 7-7-7 7-6M4 11h14M20 15c-2.5 3.5-1.5 5 0 5s2.5-1.5 0-5",
  },
  eye: {
    label: "Eye",
    path: "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0M11 12a2 2 0 1 0 4 0a2 2 0 1 0-4 0",
  },
};
const FISH = "M22 12c-3-6-10-7-15-1.5L2.5 7v10L7 13.5C12 19 19 18 22 12zM17 11h.01";
const PENCIL = "M4 20l1-5L16 4l4 4L9 19zM14 6l4 4M5 15l4 4";
const HOURGLASS = "M6 3h12M6 21h12M7 3c0 7 10 11 10 18M17 3c0 7-10 11-10 18";
const EXAMPLE = "M270 0C190-170-40-190-170-40L-280-120-250 0-280 120-170 40C-40 190 190 170 270 0z";
const REF = "sketch";
const LEAVING_MILLISECONDS = 700;
const NEWS_MILLISECONDS = 5000;

type Phase = "closed" | "drawing" | "sending" | "leaving";

interface Props {
  view: View;
  /** The scene takes sketches, and this guest may send them. An open drawing stays in any case. */
  offered: boolean;
}

export function Studio({ view, offered }: Props): JSX.Element {
  const { stream } = view.player;
  const [phase, setPhase] = useState<Phase>("closed");
  const [marks, setMarks] = useState<Mark[]>([]);
  // Undo brings it back, since a small finger may hit the bin by mistake.
  const [binned, setBinned] = useState<Mark[]>([]);
  const [pen, setPen] = useState<Pen>("broad");
  const [color, setColor] = useState(COLORS.Orange);
  // Why there is a wait. An hourglass shows meanwhile.
  const [wait, setWait] = useState("");
  const [shaking, setShaking] = useState(false);
  const needsApproval = useMessage(stream, "sketches")?.approval;
  const connected = useMessage(stream, "welcome") !== null;

  useEffect(() => {
    const timer = wait ? setTimeout(() => setWait(""), NEWS_MILLISECONDS) : undefined;
    return () => clearTimeout(timer);
  }, [wait]);
  useEffect(() => {
    if (phase !== "leaving") return;
    const timer = setTimeout(() => {
      setMarks([]);
      setBinned([]);
      setPen("broad");
      setPhase("closed");
    }, LEAVING_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [phase]);

  const send = (): void => {
    const finish = (next: Phase, why: string): void => {
      for (const stop of stops) stop();
      setPhase(next);
      setWait(why);
      setShaking(next === "drawing");
    };
    const accepted = needsApproval ? "It swims as soon as it has been looked at" : "";
    const stops = [
      stream.on("ok", ({ ref }) => ref === REF && finish("leaving", accepted)),
      stream.on("error", ({ ref, message }) => ref === REF && finish("drawing", message)),
      stream.on("closed", () => finish("drawing", "The server is away")),
    ];
    setPhase("sending");
    stream.send({ ...sketchEvent(marks), ref: REF });
    view.goHome();
  };
  const add = (added: Mark[]): void => {
    if (phase !== "drawing") return;
    if (!added.length || isFull(marks)) {
      setShaking(true);
      return;
    }
    setMarks([...marks, ...added]);
    // The body's own colour would not show on it.
    const colors = Object.values(COLORS);
    if (!marks.length) setColor(colors[(colors.indexOf(color) + 4) % 8]);
  };
  const startAgain = (): void => {
    setBinned(marks);
    setMarks([]);
  };
  // The first line makes two marks: the body and its colour.
  const undo = (): void => {
    setMarks(marks.length ? marks.slice(0, marks.length > 2 ? -1 : 0) : binned);
    if (!marks.length) setBinned([]);
  };

  if (phase === "closed")
    return (
      <button
        type="button"
        class="draw"
        hidden={!offered}
        aria-label="Draw a creature"
        onClick={() => setPhase("drawing")}
      >
        <Icon path={wait ? HOURGLASS : FISH} />
        <Icon path={PENCIL} />
        <span role="status">{wait}</span>
      </button>
    );
  return (
    <section class={`studio ${phase}`} aria-label="Drawing" style={{ "--ink": color }}>
      <div class="pens">
        <button type="button" aria-label="Close" onClick={() => setPhase("closed")}>
          <Icon path="M6 6l12 12M18 6L6 18" />
        </button>
        {Object.entries(PENS).map(([name, { label, path }]) => (
          <button
            key={name}
            type="button"
            class={name}
            aria-label={label}
            aria-pressed={name === pen && marks.length > 0}
            disabled={!marks.length}
            onClick={() => setPen(name as Pen)}
          >
            <Icon path={path} />
          </button>
        ))}
        <button
          type="button"
          aria-label="Undo"
          disabled={!marks.length && !binned.length}
          onClick={undo}
        >
          <Icon name="undo" />
        </button>
        <button
          type="button"
          aria-label="Start again"
          disabled={!marks.length}
          onClick={startAgain}
        >
          <Icon path="M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5" />
        </button>
      </div>
      <div class={shaking ? "paper shaking" : "paper"} onAnimationEnd={() => setShaking(false)}>
        {!marks.length && (
          <svg class="example" viewBox="-350 -350 700 700" aria-hidden="true">
            <path d={EXAMPLE} />
            <path d={EXAMPLE} pathLength={1} class="trail" />
            <path d={EXAMPLE} pathLength={1} class="finger" />
          </svg>
        )}
        <Sheet marks={marks} pen={pen} color={color} onMarks={add} />
      </div>
      <div class="inks">
        {Object.entries(COLORS).map(([name, value]) => (
          <button
            key={name}
            type="button"
            style={{ color: value }}
            aria-label={name}
            aria-pressed={value === color}
            onClick={() => {
              setColor(value);
              if (pen === "eye") setPen("broad");
            }}
          />
        ))}
      </div>
      <button
        type="button"
        class="send"
        aria-label="Let it swim"
        disabled={!marks.length || !connected || phase !== "drawing"}
        onClick={send}
      >
        <Icon path={wait || !connected ? HOURGLASS : FISH} />
        <Icon path="M4 12h15M13 6l6 6-6 6" />
        <span role="status">{wait}</span>
      </button>
    </section>
  );
}
