// A camera's picture, with the corners of its floor or wall to drag into place.
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { type Matrix3, Vector3 } from "three";
import { boxRound } from "../room/floor_plan.ts";
import type { Point } from "../room/messages.ts";
import { cornerPin, FULL_CORNERS, isConvex, project } from "../room/warp.ts";
import type { RoomLayout } from "../stream/messages.ts";
import { type Change, replaced } from "./handles.tsx";
import { type CameraPicture, readBytes, type Sensor } from "./messages.ts";
import { boxCorners, isWall, outlineOf, plus } from "./placement.ts";
import { type Frame, Handle, Stage } from "./stage.tsx";

const FARTHEST_METRES = 500;
const NAMES = {
  wall: ["Top left", "Top right", "Bottom right", "Bottom left"],
  floor: ["Front left", "Front right", "Back right", "Back left"],
};

const isAhead = (map: Matrix3, [x, y]: Point): boolean =>
  new Vector3(x, y, 1).applyMatrix3(map).z > 0;

/** Where the picture's corners lie, if the surface's are seen at `seen`. Null beyond the horizon. */
function cornersFrom({ surface }: Sensor, seen: Point[]): Point[] | null {
  const map = cornerPin(boxCorners(surface)).multiply(cornerPin(seen).invert());
  const corners = FULL_CORNERS.map((corner) => project(map, corner));
  const isSound =
    FULL_CORNERS.every((corner) => isAhead(map, corner)) &&
    corners.flat().every((metres) => Math.abs(metres) < FARTHEST_METRES);
  return isSound ? corners : null;
}

/** The picture is only ever on this canvas: it has no address that a browser could keep. */
function Picture({ picture, frame }: { picture: CameraPicture; frame: Frame }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { columns, rows, texels } = picture;
  useEffect(() => {
    const image = new ImageData(columns, rows);
    const pixels = new Uint32Array(image.data.buffer);
    for (const [at, grey] of readBytes(texels).entries()) pixels[at] = 0xff000000 + 0x010101 * grey;
    canvas.current?.getContext("2d")?.putImageData(image, 0, 0);
  }, [columns, rows, texels]);
  const [left, top] = frame.toScreen([0, 0]);
  const style = { left: `${left}px`, top: `${top}px`, height: `${frame.scale}px` };
  return <canvas ref={canvas} width={columns} height={rows} style={style} />;
}

interface CameraProps {
  sensor: Sensor;
  layout: RoomLayout;
  picture: CameraPicture;
  change: Change;
  report(problem: string): void;
}

export function CameraStage({ sensor, layout, picture, change, report }: CameraProps): JSX.Element {
  const { surface, placement } = sensor;
  const aspect = picture.columns / picture.rows;
  const map = cornerPin(placement.corners).invert();
  const toPicture = (place: Point): Point => {
    const [u, v] = project(map, place);
    return [placement.mirrored ? 1 - u : u, v];
  };
  const widened = ([u, v]: Point): Point => [u * aspect, v];
  const isInFront = boxCorners(surface).every((corner) => isAhead(map, corner));
  const seen = isInFront ? boxCorners(surface).map(toPicture) : FULL_CORNERS;
  // The corners may lie outside the picture. The view must not follow them while they are dragged.
  const [box] = useState(() =>
    boxRound([...seen, [-0.05, -0.05] as Point, [1.05, 1.05] as Point].map(widened)),
  );
  const drag = (index: number, [x, y]: Point, gesture: object): void => {
    const moved = replaced(seen, index, plus(seen[index], [x / aspect, y]));
    if (!isConvex(moved)) return;
    const corners = cornersFrom(sensor, moved);
    if (corners) change({ corners, mirrored: false }, gesture);
    else
      report("The picture would reach the horizon. Aim the camera more squarely at its surface.");
  };
  return (
    <Stage
      label={`The picture of ${sensor.name}`}
      box={box}
      backdrop={(frame) => <Picture {...{ picture, frame }} />}
    >
      {(frame) => {
        const path = (places: Point[]): string => frame.path(places.map(toPicture).map(widened));
        return (
          <>
            {isInFront && <path class="outline" d={path(outlineOf(surface, layout))} />}
            {isInFront && <path class="area" d={placement.ignore.map(path).join("")} />}
            <path class="measure" d={frame.path(seen.map(widened))} />
            {NAMES[isWall(surface) ? "wall" : "floor"].map((name, i) => (
              <Handle
                key={name}
                {...{ frame, name }}
                at={widened(seen[i])}
                kind="open"
                radius={13}
                move={(by, gesture) => drag(i, by, gesture)}
              >
                <text y={seen[i][1] < 0.5 ? -22 : 32}>{name}</text>
              </Handle>
            ))}
          </>
        );
      }}
    </Stage>
  );
}
