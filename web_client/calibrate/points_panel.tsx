// What to do next in placing a projector by points, and how well each point fits.
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Action } from "./controls.tsx";
import type { PanelProps } from "./panels.tsx";
import { FEWEST_POINTS, type Points } from "./points.ts";

const pixels = (error: number): string => `${error.toFixed(error < 100 ? 1 : 0)} px`;

/** The state's class, a headline and a sentence. */
function advice({ count, places, grades, lens }: Points): [string, string, string] {
  if (places.length > count)
    return [
      "fresh",
      `Set point ${places.length}`,
      "Drag its ring until the projector's cross lies on that spot of the real thing. Drag beside it to move it slowly.",
    ];
  if (count < FEWEST_POINTS)
    return [
      "set",
      `${count} of ${FEWEST_POINTS} points`,
      "Tap a corner of the model that this projector reaches. Spread the points out, also in depth.",
    ];
  if (lens.problem)
    return ["wrong", "Not found", `${lens.problem[0].toUpperCase()}${lens.problem.slice(1)}.`];
  const place = lens.position?.map((metres) => metres.toFixed(2).replace("-", "−")).join(", ");
  return [
    grades.includes("fair") ? "fair" : "good",
    `Found, with an error of ${pixels(lens.error ?? 0)}`,
    `The projector is at ${place} m. More points make it surer.`,
  ];
}

export function PointsPanel({ points, chosen, choose, change }: PanelProps): JSX.Element {
  const [state, headline, sentence] = advice(points);
  const handle = points.handles[chosen];
  const list = useRef<HTMLFieldSetElement>(null);
  useEffect(() => {
    const { current } = list;
    const [box, chip] = [current, current?.children[chosen]].map((one) =>
      one?.getBoundingClientRect(),
    );
    // Not scrollIntoView, which on a phone would also take the model out of sight.
    if (box && chip)
      current?.scrollBy(0, Math.max(chip.bottom - box.bottom, 0) + Math.min(chip.top - box.top, 0));
  }, [chosen]);
  return (
    <>
      <div class={`advice ${state}`} role="status">
        <strong>{headline}</strong>
        <p>{sentence}</p>
      </div>
      <fieldset class="points" aria-label="Points" ref={list}>
        {points.grades.map((grade, index) => (
          <Action key={index} pressed={index === chosen} onClick={() => choose(index)}>
            <b class={grade}>{index + 1}</b>
            {index < points.errors.length ? pixels(points.errors[index]) : "–"}
          </Action>
        ))}
      </fieldset>
      <div class="row">
        <Action disabled={!handle} onClick={() => points.remove(chosen)}>
          Remove point
        </Action>
        {handle?.grade === "fresh" ? (
          <Action onClick={() => change(handle.moveTo(handle.at) ?? {})}>Cross is right</Action>
        ) : (
          <Action disabled={!points.count} onClick={points.clear}>
            Start again
          </Action>
        )}
      </div>
    </>
  );
}
