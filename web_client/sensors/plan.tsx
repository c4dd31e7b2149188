// The parts of the live plan that are only looked at: the surface, and what each sensor sees.
import type { JSX } from "preact";
import type { Point } from "../room/messages.ts";
import type { PeopleMessage, PersonId } from "../room/people.ts";
import type { RoomLayout } from "../stream/messages.ts";
import { readPoints, type Sensor, type SensorView, type Surface } from "./messages.ts";
import { isWall, locator, outlineOf, plus } from "./placement.ts";
import { type Frame, Handle } from "./stage.tsx";

const PERSON_METRES = 0.24;
const LEAST_GRID_PIXELS = 28;

function gridPath({ toScreen }: Frame, { low, size }: Surface, step: number): string {
  const high = plus(low, size);
  const lines = [0, 1].flatMap((axis) => {
    const first = Math.ceil(low[axis] / step);
    return Array.from({ length: high[axis] / step - first + 1 }, (_, i) =>
      [low, high].map(([x, y]) =>
        toScreen(axis ? [x, (first + i) * step] : [(first + i) * step, y]),
      ),
    );
  });
  return lines.map((ends) => `M${ends.join("L")}`).join("");
}

interface GroundProps {
  frame: Frame;
  surface: Surface;
  layout: RoomLayout;
}

export function Ground({ frame, surface, layout }: GroundProps): JSX.Element {
  const { low, size } = surface;
  const corners = outlineOf(surface, layout);
  const walls = corners.flatMap((corner, i) =>
    (isWall(surface) ? i === 2 : layout.built.walls[i])
      ? [frame.path([corner, corners[(i + 1) % corners.length]])]
      : [],
  );
  const step = [1, 2, 5, 10].find((metres) => metres * frame.scale > LEAST_GRID_PIXELS) ?? 50;
  const [x, y] = frame.toScreen([low[0] + size[0] / 2, low[1]]);
  return (
    <g class="ground">
      <clipPath id="surface">
        <path d={frame.path(corners)} />
      </clipPath>
      <path class="surface" d={frame.path(corners)} />
      <path class="grid" clip-path="url(#surface)" d={gridPath(frame, surface, step)} />
      <path class="walls" d={walls.join("")} />
      <text x={x} y={y + (isWall(surface) ? 24 : -22)}>
        {isWall(surface) ? "Floor" : "Front"} · lines every {step} m
      </text>
    </g>
  );
}

/** A small plan that shows which wall is meant. */
export function WallKey({ layout, side }: { layout: RoomLayout; side: number }): JSX.Element {
  const { corners, radius, built } = layout;
  const reach = 1.1 * Math.max(...corners.flat().map(Math.abs));
  const lines = corners.flatMap((corner, i) =>
    (radius ? built.walls[i] : i === side)
      ? [`M${corner}L${corners[(i + 1) % corners.length]}`]
      : [],
  );
  return (
    <svg class="key" viewBox={`${-reach} ${-reach} ${2 * reach} ${2 * reach}`} role="img">
      <title>The wall on the room's plan</title>
      <path d={`M${corners.join("L")}z`} />
      <path class="meant" d={lines.join("")} />
    </svg>
  );
}

interface EchoesProps {
  frame: Frame;
  sensor: Sensor;
  view?: SensorView;
}

export function Echoes({ frame, sensor, view }: EchoesProps): JSX.Element {
  const { surface, placement } = sensor;
  const locate = locator(surface, placement);
  const dots = (places: Point[]): string =>
    places.map((place) => `M${frame.toScreen(place).map((value) => value.toFixed(1))}h0`).join("");
  return (
    <g class="echoes">
      {placement.corners && <path class="cover" d={frame.path(placement.corners)} />}
      <path class="background" d={dots(readPoints(view?.background).map(locate))} />
      {isWall(surface) && <path class="hands" d={dots(readPoints(view?.targets))} />}
      <path class="foreground" d={dots(readPoints(view?.foreground).map(locate))} />
    </g>
  );
}

interface PeopleProps {
  frame: Frame;
  news: PeopleMessage;
  onTap?(id: PersonId): void;
}

export function People({ frame, news, onTap }: PeopleProps): JSX.Element {
  const radius = Math.max(PERSON_METRES * frame.scale, 7);
  return (
    <g>
      {news.people.map(({ id, position: [x, , z], velocity: [vx, , vz] }) => (
        <Handle
          key={id}
          {...{ frame, radius }}
          at={[x, z]}
          name={`Person ${id}`}
          kind={id === news.followed ? "person followed" : "person"}
          tap={onTap && (() => onTap(id))}
        >
          {Math.hypot(vx, vz) > 0.2 && (
            <path
              transform={`rotate(${(180 / Math.PI) * Math.atan2(vz, vx)})`}
              d={`M${radius + 4} -5l6 5l-6 5`}
            />
          )}
        </Handle>
      ))}
    </g>
  );
}
