// Simulated walkers, which this page moves and the server takes for people.
import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { useMessage } from "../page/hooks.ts";
import { Icon } from "../page/icons.tsx";
import { type Body, WALKER_LIMIT, Walkers } from "../room/walkers.ts";
import type { Stream } from "../stream/stream.ts";
import { localTime } from "../stream/worker_protocol.ts";

export const USUAL_WALKERS = 4;
const STEP_MILLISECONDS = 50;
// A hidden tab's timers run once a second, and a sleeping computer's not at all.
const LONGEST_CATCH_UP = 1;

/** `?walkers=N` gives the first count. */
export function useWalkerCount(): [number, (count: number) => void] {
  const asked = new URLSearchParams(location.search).get("walkers");
  const count = asked === "" ? USUAL_WALKERS : Math.round(Number(asked)) || 0;
  return useState(Math.min(Math.max(count, 0), WALKER_LIMIT));
}

function realPeople(stream: Stream, name: string): Body[] {
  return (stream.latest("people")?.people ?? [])
    .filter(({ id }) => !String(id).startsWith(name))
    .map(({ position: [x, , z], velocity: [vx, , vz] }) => ({ place: [x, z], velocity: [vx, vz] }));
}

/** They leave when the count is 0, and with the connection. */
function useWalkers(stream: Stream, count: number): void {
  const connection = useMessage(stream, "welcome")?.id;
  const layout = useMessage(stream, "room")?.layout;
  const name = `walker ${connection}.`;
  const walkers = useMemo(() => layout && new Walkers(layout, name), [layout, name]);
  useEffect(() => {
    if (!walkers) return;
    const tell = (): void => {
      for (const event of walkers.takeEvents()) stream.send(event);
    };
    let steppedAt = localTime();
    const timer = setInterval(() => {
      const seconds = Math.min(localTime() - steppedAt, LONGEST_CATCH_UP);
      steppedAt = localTime();
      if (!stream.latest("status")?.paused) walkers.advance(seconds, realPeople(stream, name));
      tell();
    }, STEP_MILLISECONDS);
    return () => {
      clearInterval(timer);
      walkers.setCount(0);
      tell();
    };
  }, [stream, walkers, name]);
  useEffect(() => walkers?.setCount(count), [walkers, count]);
}

interface Props {
  stream: Stream;
  count: number;
  setCount: (count: number) => void;
}

/** For an operator. */
export function WalkersControl({ stream, count, setCount }: Props): JSX.Element {
  useWalkers(stream, count);
  return (
    <fieldset class="walkers glass" aria-label="Simulated walkers">
      <button
        type="button"
        class="step"
        aria-label="Fewer walkers"
        onClick={() => setCount(count - 1)}
      >
        <Icon path="M6 12h12" />
      </button>
      <output>{count === 1 ? "1 walker" : `${count} walkers`}</output>
      <button
        type="button"
        class="step"
        aria-label="More walkers"
        disabled={count >= WALKER_LIMIT}
        onClick={() => setCount(count + 1)}
      >
        <Icon path="M6 12h12M12 6v12" />
      </button>
    </fieldset>
  );
}
