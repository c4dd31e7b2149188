// The things on the plan that are dragged: a sensor, the areas that it ignores, and its marks.
import { Fragment, type JSX } from "preact";
import { between, distance } from "../room/floor_plan.ts";
import type { Point } from "../room/messages.ts";
import { isInside } from "../room/polygon.ts";
import { isConvex } from "../room/warp.ts";
import type { Marking } from "./marking.ts";
import { AREA_CORNER_LIMIT, type Placement, type Sensor } from "./messages.ts";
import { headingOf, isWall, locator, middleOf, minus, plus } from "./placement.ts";
import { type Frame, Handle } from "./stage.tsx";

const ARM_PIXELS = 72;
const LEAST_EDGE_PIXELS = 70; // that has room for a handle in its middle

export type Change = (placement: Partial<Placement>, gesture?: unknown) => void;

export function replaced<T>(list: T[], index: number, ...items: T[]): T[] {
  return [...list.slice(0, index), ...items, ...list.slice(index + 1)];
}

function turnedAbout(middle: Point, point: Point, from: Point, to: Point): Point {
  const bearing = ([x, y]: Point): number => Math.atan2(y - middle[1], x - middle[0]);
  const angle = bearing(point) + bearing(to) - bearing(from);
  const reach = distance(point, middle);
  return plus(middle, [reach * Math.cos(angle), reach * Math.sin(angle)]);
}

interface SensorProps {
  frame: Frame;
  sensor: Sensor;
  /** Only the chosen sensor can be moved. */
  change?: Change;
  onTap?(): void;
}

export function SensorHandles({ frame, sensor, change, onTap }: SensorProps): JSX.Element {
  const { name, surface, placement } = sensor;
  const { corners } = placement;
  const middle = middleOf(placement);
  const ahead = locator(surface, placement)(corners ? [0.5, 0] : [0, 1]);
  const tip = between(
    middle,
    ahead,
    (change ? ARM_PIXELS : 26) / frame.scale / distance(middle, ahead),
  );
  const shift = (by: Point): Partial<Placement> =>
    corners ? { corners: corners.map((one) => plus(one, by)) } : { position: plus(middle, by) };
  const turn = (to: Point): Partial<Placement> =>
    corners
      ? { corners: corners.map((one) => turnedAbout(middle, one, tip, to)) }
      : { heading: Number(headingOf(surface, minus(to, middle)).toFixed(1)) };
  const pointsDown = frame.toScreen(tip)[1] > frame.toScreen(middle)[1] + 1;
  return (
    <g>
      <path class="arm" d={frame.path([middle, tip])} />
      {change &&
        corners?.map((corner, i) => (
          <Handle
            key={i}
            {...{ frame }}
            at={corner}
            name={`Corner ${i + 1}`}
            move={(by, gesture) => {
              const moved = replaced(corners, i, plus(corner, by));
              if (isConvex(moved)) change({ corners: moved }, gesture);
            }}
          />
        ))}
      {change && (
        <Handle
          {...{ frame }}
          at={tip}
          name={`Turn ${name}`}
          move={(by, gesture) => change(turn(plus(tip, by)), gesture)}
        />
      )}
      <Handle
        {...{ frame, name }}
        at={middle}
        kind="sensor"
        radius={change ? 12 : 9}
        move={change && ((by, gesture) => change(shift(by), gesture))}
        tap={onTap}
      >
        <text y={pointsDown ? -20 : 30}>{name}</text>
      </Handle>
    </g>
  );
}

/** An area of a sensor, and perhaps one of its corners. */
export interface Choice {
  area: number;
  corner?: number;
}

interface AreasProps {
  frame: Frame;
  areas: Point[][];
  choice: Choice | null;
  choose?(choice: Choice): void;
  change: Change;
}

export function Areas({ frame, areas, choice, choose, change }: AreasProps): JSX.Element {
  const { area = -1, corner } = choice ?? {};
  const corners = areas[area] ?? [];
  const reshape = (shape: Point[], gesture: object): void =>
    change({ ignore: replaced(areas, area, shape) }, gesture);
  const shift = (by: Point, gesture: object): void =>
    reshape(
      corners.map((one) => plus(one, by)),
      gesture,
    );
  return (
    <g class="areas">
      {areas.map((one, i) => (
        <path
          key={i}
          class={i === area ? "area chosen" : "area"}
          d={frame.path(one)}
          onPointerDown={
            choose && frame.grip(i === area ? { move: shift } : { tap: () => choose({ area: i }) })
          }
        />
      ))}
      {corners.map((at, i) => {
        const next = corners[(i + 1) % corners.length];
        const half = between(at, next, 0.5);
        const hasRoom = distance(at, next) * frame.scale > LEAST_EDGE_PIXELS;
        return (
          <Fragment key={i}>
            {hasRoom && corners.length < AREA_CORNER_LIMIT && (
              <Handle
                {...{ frame }}
                at={half}
                name={`Add a corner after ${i + 1}`}
                radius={4}
                move={(by, gesture) => reshape(replaced(corners, i, at, plus(half, by)), gesture)}
              />
            )}
            <Handle
              {...{ frame, at }}
              name={`Area corner ${i + 1}`}
              kind={i === corner ? "filled" : ""}
              radius={8}
              move={(by, gesture) => reshape(replaced(corners, i, plus(at, by)), gesture)}
              tap={() => choose?.({ area, corner: i })}
            />
          </Fragment>
        );
      })}
    </g>
  );
}

/** Where a line from a place along an axis first meets the outline, on whichever side is nearer. */
function nearestAlong(outline: Point[], place: Point, axis: number): Point {
  const other = 1 - axis;
  const hits = outline.flatMap((a, i) => {
    const b = outline[(i + 1) % outline.length];
    const share = (place[other] - a[other]) / (b[other] - a[other]);
    return share >= 0 && share <= 1 ? [between(a, b, share)] : [];
  });
  return hits.sort((a, b) => distance(a, place) - distance(b, place))[0] ?? place;
}

interface MarksProps {
  frame: Frame;
  sensor: Sensor;
  marking: Marking;
  outline: Point[];
  refresh(): void;
}

/** The present mark has its distances from the walls, for where no projector shows it. */
export function Marks({ frame, sensor, marking, outline, refresh }: MarksProps): JSX.Element {
  const spot = marking.spots[marking.at];
  const ends: Point[] = [
    nearestAlong(outline, spot, 0),
    isWall(sensor.surface) ? [spot[0], 0] : nearestAlong(outline, spot, 1),
  ];
  const goTo = (index: number, to: Point): void => {
    if (isInside(outline, to)) marking.goTo(index, to);
    refresh();
  };
  return (
    <g class="marks">
      {ends.map((end, axis) => {
        const [[x, y], from] = [frame.toScreen(end), frame.toScreen(spot)];
        const beyond = axis
          ? [x, y + (y > from[1] ? 20 : -10)]
          : [x + (x > from[0] ? 28 : -28), y + 4];
        return (
          <Fragment key={axis}>
            <path class="measure" d={`M${from}L${x},${y}`} />
            <text transform={`translate(${beyond})`}>{distance(end, spot).toFixed(2)} m</text>
          </Fragment>
        );
      })}
      {marking.spots.map((at, i) => (
        <Handle
          key={i}
          {...{ frame, at }}
          name={`Mark ${i + 1}`}
          kind={i === marking.at ? "mark filled" : marking.seen[i] ? "mark done" : "mark"}
          radius={i === marking.at ? 17 : 13}
          move={(by) => goTo(i, plus(at, by))}
          tap={() => goTo(i, at)}
        >
          <text y={5}>{i + 1}</text>
        </Handle>
      ))}
    </g>
  );
}
