// The controls beside the plan.
import type { JSX } from "preact";
import { Button, NumberField } from "./controls.tsx";
import { replaced } from "./handles.tsx";
import { Marking } from "./marking.ts";
import { AREA_LIMIT, type Sensor } from "./messages.ts";
import { isWall } from "./placement.ts";
import { chooseSpots, litTest } from "./spots.ts";
import { type Bench, finishArea } from "./task.ts";

const EXAMPLE = `"sensors": {
  "door": {
    "type": "hokuyo",
    "address": "192.168.0.10"
  }
}`;

type Props = Bench & { sensor: Sensor };

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export function NoSensors(): JSX.Element {
  return (
    <section>
      <h2>This room has no sensor</h2>
      <p>
        Add one in the Sensors step of the <a href={`setup${location.hash}`}>room's set-up</a>. Or,
        if you keep a room file of your own, add it there and save:
      </p>
      <pre>{EXAMPLE}</pre>
      <p>
        The types are hokuyo, rplidar, augmenta, tuio and camera. To design without one, add walkers
        to the <a href={`./?walkers${location.hash}`}>room preview</a>.
      </p>
    </section>
  );
}

export function PlacePanel({ room, sensor, change, task, setTask }: Props): JSX.Element {
  const { type, surface, placement, written } = sensor;
  const { position, heading = 0, corners, mirrored } = placement;
  const { ignore, ...fromFile } = written;
  const startMarks = (): void =>
    setTask({ marking: new Marking(sensor, room.layout, chooseSpots(sensor, room)) });
  const surfaceName = isWall(surface) ? "wall" : "floor";
  return (
    <section>
      <h2>Place</h2>
      {type === "camera" ? (
        <Button isMain act={() => setTask({ showsPicture: !task.showsPicture })}>
          {task.showsPicture ? "Back to the plan" : "Place it on its picture"}
        </Button>
      ) : (
        <Button isMain act={startMarks}>
          {isWall(surface) ? "Place it by touching marks" : "Place it by standing on marks"}
        </Button>
      )}
      {task.showsPicture && (
        <p>Drag each corner to where the picture shows that corner of the {surfaceName}.</p>
      )}
      {task.outcome && (
        <p class="good" role="status">
          {task.outcome}
        </p>
      )}
      {sensor.overruled && (
        <p>
          The room file has been edited since this sensor was set up here, so it has the last word.
        </p>
      )}
      {position && (
        <div class="row">
          {(isWall(surface) ? ["From the left, m", "Up, m"] : ["x, m", "z, m"]).map(
            (label, axis) => (
              <NumberField
                key={label}
                {...{ label }}
                value={position[axis]}
                step={0.01}
                set={(value, gesture) =>
                  change({ position: axis ? [position[0], value] : [value, position[1]] }, gesture)
                }
              />
            ),
          )}
          <NumberField
            label="Heading, °"
            value={heading}
            step={0.5}
            set={(value, gesture) => change({ heading: value % 360 }, gesture)}
          />
        </div>
      )}
      <div class="row">
        <Button on={mirrored} act={() => change({ mirrored: !mirrored })}>
          {position ? "Upside down" : "Mirrored"}
        </Button>
        {corners && (
          <Button act={() => change({ corners: [...corners.slice(1), corners[0]] })}>Turn</Button>
        )}
        <Button
          act={
            (sensor.overruled || !isSame({ ...placement, ignore }, written)) &&
            (() => change(fromFile))
          }
        >
          As in the file
        </Button>
      </div>
    </section>
  );
}

export function MarksPanel({
  room,
  sensor,
  setTask,
  marking,
}: Props & { marking: Marking }): JSX.Element {
  const { at, spots, views, refusal } = marking;
  const onWall = isWall(sensor.surface);
  const where = litTest(room, sensor.surface)(spots[at])
    ? `the ring that is projected on the ${onWall ? "wall" : "floor"}`
    : "the place that the plan shows (no projector reaches it, so measure it out)";
  const listen = (): void => {
    marking.listen();
    setTask({ marking });
  };
  return (
    <section>
      <h2>
        Mark {at + 1} of {spots.length}
      </h2>
      <p class="lead">
        {onWall
          ? `Press Measure, and hold one hand on ${where}.`
          : `With nobody else in the room, stand with your feet together on ${where}.`}
      </p>
      <Button isMain act={!views && listen}>
        {views ? "Keep still…" : "Measure"}
      </Button>
      {refusal && (
        <p class="bad" role="alert">
          {refusal.problem}
        </p>
      )}
      <p>Drag a mark on the plan if it is out of reach, or tap one to measure it again.</p>
      <Button act={() => setTask({})}>Cancel</Button>
    </section>
  );
}

export function AreasPanel(bench: Props): JSX.Element {
  const { editor, sensors, sensor, change, task, setTask } = bench;
  const { ignore } = sensor.placement;
  const { area = -1, corner } = task.choice ?? {};
  const chosen = ignore[area];
  const lacking = sensors.filter(
    ({ surface, placement }) =>
      surface.side === sensor.surface.side && !placement.ignore.some((one) => isSame(one, chosen)),
  );
  const share = (): void =>
    editor.change(
      Object.fromEntries(
        lacking.map(({ name, placement }) => [name, { ignore: [...placement.ignore, chosen] }]),
      ),
    );
  const remove = (ofCorner?: number): void => {
    const rest = ofCorner === undefined ? [] : [replaced(chosen, ofCorner)];
    change({ ignore: replaced(ignore, area, ...rest) });
    setTask(rest.length ? { choice: { area } } : {});
  };
  return (
    <section>
      <h2>Areas to ignore</h2>
      {task.drawing ? (
        <>
          <p class="lead">Tap the area's corners on the plan, one after another.</p>
          <div class="row">
            <Button act={() => setTask({})}>Cancel</Button>
            <Button isMain act={task.drawing.length > 2 && (() => finishArea(bench))}>
              Done
            </Button>
          </div>
        </>
      ) : (
        <Button act={ignore.length < AREA_LIMIT && (() => setTask({ drawing: [] }))}>
          Draw an area
        </Button>
      )}
      {chosen && (
        <div class="row">
          <Button act={() => remove()}>Delete the area</Button>
          <Button act={corner !== undefined && chosen.length > 3 && (() => remove(corner))}>
            Delete the corner
          </Button>
        </div>
      )}
      {chosen && lacking.length > 0 && (
        <Button act={share}>Give it to the other sensors here</Button>
      )}
      {!chosen && !task.drawing && ignore.length > 0 && (
        <p>Tap an area on the plan to change it.</p>
      )}
    </section>
  );
}
