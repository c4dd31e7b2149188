// The room from behind and above, with its sizes, so that each typed number can be seen.
import type { JSX } from "preact";
import { at, useFrame } from "./frame.tsx";
import { boundsOf, isClockwise, type Place, runOf } from "./outline.ts";
import { arcOf, floorOf, type Shape } from "./shape.ts";
import { metres } from "./step.tsx";

const TURN = 0.45;
const TILT = 0.5;
const PERSON_HEIGHT = 1.75;

function seen([x, z]: Place, y = 0): Place {
  const towards = x * Math.sin(TURN) + z * Math.cos(TURN);
  return [x * Math.cos(TURN) - z * Math.sin(TURN), towards * Math.sin(TILT) - y * Math.cos(TILT)];
}

function domeLines(radius: number, base: number): Place[][] {
  const onDome = ([x, z]: Place, degrees: number): Place => {
    const rise = (degrees * Math.PI) / 180;
    return seen([x * Math.cos(rise), z * Math.cos(rise)], base + radius * Math.sin(rise));
  };
  const ring = arcOf(radius, 0, 360);
  const rises = Array.from({ length: 19 }, (_, step) => 5 * step);
  return [
    ...[18, 36, 54, 72].map((degrees) => ring.map((place) => onDome(place, degrees))),
    ...ring
      .filter((_, step) => step % 6 === 1)
      .map((place) => rises.map((degrees) => onDome(place, degrees))),
  ];
}

function labelsOf(shape: Shape, floor: Place[]): [string, Place, string][] {
  const { low, size, middle } = boundsOf(floor);
  const [right, back] = [low[0] + size[0], low[1] + size[1]];
  if (shape.form === "box" || shape.form === "outline")
    return [
      [metres(size[0]), seen([middle[0], back]), "below"],
      [metres(size[1]), seen([right, middle[1]]), "right"],
      [metres(shape.height), seen([low[0], back], shape.height / 2), "left"],
      ["Front", seen([middle[0], low[1]], 0.6 * shape.height), "title"],
    ];
  const height = shape.form === "dome" ? shape.base + shape.diameter / 2 : shape.height;
  return [
    [`${metres(shape.diameter)} across`, [0, (shape.diameter / 2) * Math.sin(TILT)], "below"],
    [
      `${metres(height)} high`,
      shape.form === "dome"
        ? [0, -shape.base * Math.cos(TILT) - shape.diameter / 2]
        : seen([0, low[1]], height),
      "above",
    ],
  ];
}

export function Model({ shape }: { shape: Shape }): JSX.Element {
  const given = floorOf(shape);
  const plan = isClockwise(given) ? given : [...given].reverse();
  const isRound = shape.form === "cylinder" || shape.form === "dome";
  const height = shape.form === "dome" ? shape.base : shape.height;
  const floor = isRound ? arcOf(shape.diameter / 2, -180, 180) : plan;
  const walls = plan.slice(0, isRound ? -1 : undefined).map((from, wall) => {
    const to = plan[(wall + 1) % plan.length];
    const run = runOf(plan, wall);
    const facing = seen(run)[0] / (Math.hypot(...run) || 1);
    return { facing, corners: [seen(from), seen(to), seen(to, height), seen(from, height)] };
  });
  const dome = shape.form === "dome" ? domeLines(shape.diameter / 2, shape.base) : [];
  const uprights = isRound ? [] : walls.map(({ corners }) => [corners[0], corners[3]]);
  const topsOf = (far: boolean): Place[][] =>
    walls.filter(({ facing }) => facing > 0 === far).map(({ corners }) => corners.slice(2));
  const labels = labelsOf(shape, floor);
  const frame = useFrame(
    [
      ...walls.flatMap(({ corners }) => corners),
      ...dome.flat(),
      ...floor.map((place) => seen(place)),
    ],
    [64, 52],
  );
  const [footX, footY] = frame.toPixels(seen(boundsOf(floor).middle));
  const tall = (PERSON_HEIGHT * Math.cos(TILT) * frame.scale) / 100;
  return (
    <div class="stage" ref={frame.ref}>
      <svg role="img" aria-label="The room, from behind and above">
        <path
          class="floor"
          d={frame.path(
            floor.map((place) => seen(place)),
            true,
          )}
        />
        {walls.map(
          ({ facing, corners }) =>
            facing > 0 && (
              <path
                key={corners.join()}
                class="inside"
                style={{ "--light": `${17 + 9 * facing}%` }}
                d={frame.path(corners, true)}
              />
            ),
        )}
        <path
          class="person"
          transform={`translate(${footX} ${footY}) scale(${tall})`}
          d="M-7-93a7 7 0 1 0 14 0a7 7 0 1 0-14 0M-8-83h16q5 0 5 6v29h-4l-2 48h-6l-1-44l-1 44h-6l-2-48h-4v-29q0-6 5-6z"
        />
        <path
          class="faint"
          d={[...dome, ...uprights, ...topsOf(false)].map((line) => frame.path(line)).join("")}
        />
        <path
          class="edge"
          d={topsOf(true)
            .map((line) => frame.path(line))
            .join("")}
        />
      </svg>
      {labels.map(([text, place, side]) => (
        <span key={side} class={`label ${side}`} style={at(frame.toPixels(place))}>
          {text}
        </span>
      ))}
    </div>
  );
}
