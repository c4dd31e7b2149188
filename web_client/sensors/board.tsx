// The live plan of the chosen sensor's floor or wall.
import type { JSX } from "preact";
import { boxRound } from "../room/floor_plan.ts";
import type { Point } from "../room/messages.ts";
import type { PeopleMessage, PersonId } from "../room/people.ts";
import { Areas, Marks, SensorHandles } from "./handles.tsx";
import { AREA_CORNER_LIMIT, type Sensor, type SensorView } from "./messages.ts";
import { isWall, minus, outlineOf, plus } from "./placement.ts";
import { Echoes, Ground, People, WallKey } from "./plan.tsx";
import { Handle, Stage } from "./stage.tsx";
import { type Bench, finishArea } from "./task.ts";

const COLORS = ["#6cc5ff", "#8be3a6", "#d5a3ff", "#f4e27c", "#6fe0dc", "#ff9fc6"];

export const colorOf = (index: number): string => COLORS[index % COLORS.length];

interface BoardProps {
  bench: Bench;
  views: SensorView[];
  people: PeopleMessage | null;
  chooseSensor(name: string): void;
  follow(id: PersonId): void;
}

export function Board({ bench, views, people, chooseSensor, follow }: BoardProps): JSX.Element {
  const { room, sensors, sensor, task, setTask, change } = bench;
  const { layout } = room;
  const { marking, drawing, choice = null } = task;
  const [low, high] = boxRound(layout.corners);
  const surface = sensor?.surface ?? { side: -1, low, size: minus(high, low) };
  const isFree = !marking && !drawing;
  const here = sensors.filter((one) => one.surface.side === surface.side);
  const each = (draw: (one: Sensor) => JSX.Element): JSX.Element[] =>
    here.map((one) => (
      <g
        key={one.name}
        class={one === sensor ? "" : "other"}
        style={{ color: colorOf(sensors.indexOf(one)) }}
      >
        {draw(one)}
      </g>
    ));
  const tap = (place: Point): void => {
    if (drawing && drawing.length < AREA_CORNER_LIMIT) setTask({ drawing: [...drawing, place] });
    else if (choice) setTask({});
  };
  return (
    <>
      <Stage
        key={surface.side}
        label={isWall(surface) ? "The wall" : "The room's plan"}
        box={[surface.low, plus(surface.low, surface.size)]}
        rises={isWall(surface)}
        onTap={tap}
      >
        {(frame) => (
          <>
            <Ground {...{ frame, surface, layout }} />
            {each((one) => (
              <Echoes
                {...{ frame }}
                sensor={one}
                view={views.find(({ name }) => name === one.name)}
              />
            ))}
            {people && !isWall(surface) && (
              <People {...{ frame }} news={people} onTap={isFree ? follow : undefined} />
            )}
            <Areas
              {...{ frame, choice, change }}
              areas={sensor?.placement.ignore ?? []}
              choose={isFree ? (chosen) => setTask({ choice: chosen }) : undefined}
            />
            {each((one) => (
              <SensorHandles
                {...{ frame }}
                sensor={one}
                change={one === sensor && isFree && !choice ? change : undefined}
                onTap={isFree ? () => chooseSensor(one.name) : undefined}
              />
            ))}
            {drawing?.[0] && (
              <g class="areas">
                <path class="area chosen" d={frame.path(drawing)} />
                {drawing.map((at, i) => (
                  <Handle
                    key={i}
                    {...{ frame, at }}
                    name={`New corner ${i + 1}`}
                    radius={i ? 5 : 9}
                    tap={!i && drawing.length > 2 ? () => finishArea(bench) : undefined}
                  />
                ))}
              </g>
            )}
            {marking && sensor && (
              <Marks
                {...{ frame, sensor, marking }}
                outline={outlineOf(surface, layout)}
                refresh={() => setTask({ marking })}
              />
            )}
          </>
        )}
      </Stage>
      {isWall(surface) && <WallKey {...{ layout }} side={surface.side} />}
    </>
  );
}
