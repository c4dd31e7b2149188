// The room from above, with each projector on its surface, and a place for one more on each.
import type { JSX } from "preact";
import { Icon } from "../page/icons.tsx";
import type { RoomMessage } from "../room/messages.ts";
import type { RoomFile } from "../room/set_up.ts";
import type { RoomLayout } from "../stream/messages.ts";
import { at, beside, type Frame, Grid, spreadOut, useFrame } from "./frame.tsx";
import { lengthOf, type Place, runOf } from "./outline.ts";
import { type Placed, stateOf } from "./placing.ts";
import { arcOf, shapeOfRoom } from "./shape.ts";
import { PLUS } from "./step.tsx";
import { type Surface, surfacesOf, titleOf, wallOfSide } from "./surfaces.ts";

const SPOT_PIXELS = 50;
const OUT_PIXELS = 36;

interface PlanProps {
  room: RoomMessage;
  file: RoomFile | null;
  placed: Placed[];
  /** The number that is looking for a place. */
  held: number | null;
  chosen: string;
  /** Without these it is only a picture. */
  onProjector?: (one: Placed) => void;
  onSurface?: (surface: Surface) => void;
}

/** Where a picture meets the floor. */
function footOf({ projector: { corners, curve } }: Placed): Place[] {
  if (curve)
    return arcOf(curve.radius, curve.heading + curve.across[0], curve.heading + curve.across[1]);
  return corners.slice(0, 2).map(([x, , z]) => [x, z]);
}

/** From the left as the audience sees it, and on a floor from the front. */
function inOrder(all: Placed[], { corners }: RoomLayout): Placed[] {
  const rank = ({
    projector: {
      side,
      curve,
      corners: [[x, , z]],
    },
  }: Placed): number => {
    if (curve) return curve.heading + curve.across[0];
    return side === undefined
      ? 1e4 * z + x
      : Math.hypot(x - corners[side][0], z - corners[side][1]);
  };
  return [...all].sort((a, b) => rank(a) - rank(b));
}

function spotOnWall(
  frame: Frame,
  { corners }: RoomLayout,
  side: number,
  index: number,
  count: number,
): Place {
  const step = Math.max((lengthOf(corners, side) * frame.scale) / count, SPOT_PIXELS);
  return beside(frame, corners, side, (index - (count - 1) / 2) * step, OUT_PIXELS);
}

export function Plan({
  room,
  file,
  placed,
  held,
  chosen,
  onProjector,
  onSurface,
}: PlanProps): JSX.Element {
  const layout = room.layout as RoomLayout;
  const { corners, radius, built, form } = layout;
  const frame = useFrame(corners, [68, 68]);
  const open: Surface[] =
    file && onSurface ? surfacesOf(file).filter((one) => one !== "ceiling") : [];
  const on = (surface: Surface): Placed[] =>
    inOrder(
      placed.filter((one) => one.surface === surface),
      layout,
    );
  const spotsOf = (surface: Surface): (Placed | null)[] =>
    open.includes(surface) && (held || !on(surface).length) ? [...on(surface), null] : on(surface);

  const spot = (surface: Surface, one: Placed | null, place?: Place): JSX.Element =>
    one ? (
      <button
        key={`projector ${one.name}`}
        type="button"
        class={`spot ${stateOf(one)}${held && held !== one.number ? " open" : ""}`}
        style={place && at(place)}
        aria-label={`Projector ${one.name}`}
        aria-pressed={one.name === chosen}
        disabled={!onProjector}
        onClick={() => onProjector?.(one)}
      >
        {one.number ?? <small>{one.name}</small>}
      </button>
    ) : (
      <button
        key={`more ${surface}`}
        type="button"
        class={held ? "spot more open" : "spot more"}
        style={place && at(place)}
        aria-label={`Put it on ${typeof surface === "number" && form !== "box" ? "" : "the "}${titleOf(surface, form === "box")}`}
        onClick={() => onSurface?.(surface)}
      >
        <Icon path={PLUS} />
      </button>
    );
  const { arc } = shapeOfRoom(room);
  const roundSpot = (index: number, count: number): Place => {
    const bearing = arc * ((index + 0.5) / count - 0.5);
    return frame.toPixels(arcOf(radius + OUT_PIXELS / frame.scale, bearing, bearing)[0]);
  };
  const sides = radius ? [] : corners.map((_, side) => side);
  const outside = [
    ...sides.flatMap((side) =>
      spotsOf(wallOfSide(file, side)).map((one, index, all) => ({
        surface: wallOfSide(file, side),
        one,
        place: spotOnWall(frame, layout, side, index, all.length),
      })),
    ),
    ...spotsOf("round").map((one, index, all) => ({
      surface: "round" as const,
      one,
      place: roundSpot(index, all.length),
    })),
  ];
  const places = spreadOut(
    outside.map(({ place }) => place),
    SPOT_PIXELS,
  );
  // The walls of the user's own plan may be numbered the other way round.
  const named = sides.filter(
    (side) => (file || form === "box") && lengthOf(corners, side) * frame.scale > 56,
  );
  const onWalls = placed.filter(
    ({ surface }) => surface === "round" || typeof surface === "number",
  );
  const walls = corners.map((from, side) =>
    built.walls[side] ? frame.path([from, corners[(side + 1) % corners.length]]) : "",
  );

  return (
    <div class="stage" ref={frame.ref}>
      <svg role="img" aria-label="The room from above, with its front at the top">
        <clipPath id="inside">
          <path d={frame.path(corners, true)} />
        </clipPath>
        <path class={on("floor").length ? "floor lit" : "floor"} d={frame.path(corners, true)} />
        <g clip-path="url(#inside)">
          <Grid frame={frame} />
          {onWalls.map((one) => (
            <path key={one.name} class="light" d={frame.path(footOf(one))} />
          ))}
        </g>
        <path class="wall" d={walls.join("")} />
        {onWalls.map((one) => (
          <path key={one.name} class="edge thick" d={frame.path(footOf(one))} />
        ))}
      </svg>
      {named.map((side) => {
        const [x, z] = runOf(corners, side);
        const transform = `translate(-50%, -50%) rotate(${Math.atan(z / x)}rad)`;
        return (
          <span
            key={side}
            class="label title"
            style={{ ...at(beside(frame, corners, side, 0, -20)), transform }}
          >
            {titleOf(wallOfSide(file, side), form === "box").replace(" wall", "")}
          </span>
        );
      })}
      {outside.map(({ surface, one }, index) => spot(surface, one, places[index]))}
      <div class="level" style={at(frame.toPixels(layout.centre))}>
        {(["dome", "ceiling", "floor"] as const).map(
          (surface) =>
            spotsOf(surface).length > 0 && (
              <div key={surface}>
                {spotsOf(surface).map((one) => spot(surface, one))}
                <span class="title">{surface}</span>
              </div>
            ),
        )}
      </div>
    </div>
  );
}
