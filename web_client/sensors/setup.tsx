// Setting up the sensors: the list of them, the plan, and the panels.
import type { JSX } from "preact";
import { useEffect, useReducer, useRef, useState } from "preact/hooks";
import { useMessage } from "../page/hooks.ts";
import { Icon } from "../page/icons.tsx";
import { keepAsking, type PeopleMessage } from "../room/people.ts";
import { type SensorState, sayState } from "../stream/sensor_states.ts";
import type { Stream } from "../stream/stream.ts";
import { Board, colorOf } from "./board.tsx";
import { CameraStage } from "./camera.tsx";
import { Button } from "./controls.tsx";
import type { SensorEditor } from "./editor.ts";
import { type Fit, sayLength } from "./fit.ts";
import { readPoints, type Sensor, type SensorView } from "./messages.ts";
import { AreasPanel, MarksPanel, NoSensors, PlacePanel } from "./panels.tsx";
import { isWall } from "./placement.ts";
import type { Room } from "./spots.ts";
import type { Bench, Task } from "./task.ts";

interface Props {
  stream: Stream;
  editor: SensorEditor;
}

/** Asks for the next view as each one comes, while the page can be seen. */
function useViews(stream: Stream, camera: string | undefined): SensorView[] | undefined {
  useEffect(() => {
    const ask = (): void => {
      if (!document.hidden) stream.send({ type: "sensor_view", camera });
    };
    const stop = stream.on("sensor_view", ask);
    document.addEventListener("visibilitychange", ask);
    ask();
    return () => {
      document.removeEventListener("visibilitychange", ask);
      stop();
    };
  }, [stream, camera]);
  return useMessage(stream, "sensor_view")?.sensors;
}

function sayFit({ placement, error }: Fit): string {
  const hanging = placement.mirrored ? " It hangs upside down." : "";
  return `Placed. The marks agree within about ${sayLength(error)}.${hanging}`;
}

/** Projects the present mark, and feeds the marking with what the sensor sees. */
function useMarking(stream: Stream, bench: Bench): void {
  const { marking } = bench.task;
  const name = bench.sensor?.name;
  const spot = marking?.spots[marking.at];
  const latest = useRef(bench);
  latest.current = bench;
  useEffect(() => {
    if (spot) stream.send({ type: "mark", sensor: name, spot });
  }, [stream, name, spot]);
  useEffect(() => {
    if (!marking) return;
    const stop = stream.on("sensor_view", ({ sensors }) => {
      const fit = marking.take(readPoints(sensors.find((one) => one.name === name)?.foreground));
      if (!fit) return;
      latest.current.change(fit.placement);
      latest.current.setTask({ outcome: sayFit(fit) });
    });
    return () => {
      stop();
      if (stream.role) stream.send({ type: "mark" });
    };
  }, [stream, name, marking]);
}

interface HealthProps {
  editor: SensorEditor;
  sensor: Sensor;
  state?: SensorState;
  view?: SensorView;
}

function Health({ editor, sensor, state, view }: HealthProps): JSX.Element {
  const { name, type, surface, placement } = sensor;
  return (
    <section>
      <h2>
        {type} · {isWall(surface) ? "wall" : "floor"}
        {view?.rate ? ` · ${view.rate} a second` : ""}
      </h2>
      <p class={state?.fault ? "lead bad" : "lead"} role="status">
        {state && sayState(state)}
      </p>
      {placement.position && (
        <Button act={() => editor.request({ type: "relearn", sensor: name })}>
          Learn the empty room again
        </Button>
      )}
    </section>
  );
}

function Eye({ editor, news }: { editor: SensorEditor; news: PeopleMessage }): JSX.Element {
  const count = news.people.length;
  return (
    <section>
      <h2>{count === 1 ? "1 person" : `${count || "No"} people`}</h2>
      <Button on={news.follow} act={() => editor.request({ type: "follow", on: !news.follow })}>
        <Icon name="eye" />
        The eye follows a person
      </Button>
      <p>Tap a person on the plan, and the room is drawn as they see it.</p>
    </section>
  );
}

function Workbench({ stream, editor, room }: Props & { room: Room }): JSX.Element {
  const [name, setName] = useState("");
  const [work, setWork] = useState<{ name?: string; task: Task }>({ task: {} });
  const { sensors } = editor;
  const sensor = sensors.find((one) => one.name === name) ?? sensors.at(0);
  const task = work.name === sensor?.name ? work.task : {};
  const views = useViews(stream, task.showsPicture ? sensor?.name : undefined);
  const unsaved = useMessage(stream, "sensor_plan")?.unsaved ?? false;
  const states = useMessage(stream, "sensors")?.sensors ?? [];
  const people = useMessage(stream, "people");
  const picture = useMessage(stream, "camera_picture");
  useEffect(() => keepAsking(stream, { type: "watch_people" }), [stream]);

  const setTask = (next: Task): void => setWork({ name: sensor?.name, task: next });
  const change: Bench["change"] = (placement, gesture) => {
    if (sensor) editor.change({ [sensor.name]: placement }, gesture);
  };
  const bench: Bench = { room, editor, sensors, sensor, change, task, setTask };
  useMarking(stream, bench);
  const chooseSensor = (next = name): void => {
    setName(next);
    setTask(task.showsPicture && next === sensor?.name ? task : {});
  };
  const named = <T extends { name: string }>(list: T[] = [], of = sensor): T | undefined =>
    list.find((one) => one.name === of?.name);
  const showsPicture = task.showsPicture && picture?.name === sensor?.name && !named(states)?.fault;

  if (!views)
    return (
      <p class="waiting" role="status">
        Waiting for the sensors. They are set up on the server that runs the show, and not on an
        edge or a replay.
      </p>
    );
  return (
    <main>
      <header>
        <a class="button" href={`control?tab=Room${location.hash}`} aria-label="Back">
          <Icon name="left" />
        </a>
        <fieldset aria-label="Sensors">
          {sensors.map((one, i) => (
            <Button key={one.name} on={one === sensor} act={() => chooseSensor(one.name)}>
              <i class={named(states, one)?.fault ? "failing" : ""} style={{ color: colorOf(i) }} />
              {one.name}
            </Button>
          ))}
        </fieldset>
        {(["undo", "redo"] as const).map((way) => (
          <Button
            key={way}
            label={way === "undo" ? "Undo" : "Redo"}
            act={editor.history[way].length > 0 && (() => chooseSensor(editor.step(way)))}
          >
            <Icon name={way} />
          </Button>
        ))}
        <Button act={unsaved && (() => editor.revert())}>Revert</Button>
        <Button isMain act={unsaved && (() => editor.request({ type: "save_sensors" }))}>
          {unsaved ? "Save" : "Saved"}
        </Button>
      </header>
      <div class="board">
        {showsPicture && sensor && picture ? (
          <CameraStage
            {...{ sensor, picture, change }}
            layout={room.layout}
            report={(problem) => editor.report(problem)}
          />
        ) : (
          <Board
            {...{ bench, views, people, chooseSensor }}
            follow={(id) => editor.request({ type: "follow", id })}
          />
        )}
        {editor.problem && (
          <p class="problem" role="alert">
            {editor.problem}
          </p>
        )}
      </div>
      <aside>
        {!sensor && <NoSensors />}
        {sensor && <Health {...{ editor, sensor }} state={named(states)} view={named(views)} />}
        {sensor && task.marking && <MarksPanel {...bench} sensor={sensor} marking={task.marking} />}
        {sensor && !task.marking && <PlacePanel key={sensor.name} {...bench} sensor={sensor} />}
        {sensor && !task.marking && <AreasPanel {...bench} sensor={sensor} />}
        {people && !task.marking && !(sensor && isWall(sensor.surface)) && (
          <Eye {...{ editor }} news={people} />
        )}
      </aside>
    </main>
  );
}

export function Setup({ stream, editor }: Props): JSX.Element {
  const role = useMessage(stream, "welcome")?.role;
  const room = useMessage(stream, "room");
  const [, refresh] = useReducer<number, void>((count) => count + 1, 0);
  editor.onChange = (): void => refresh();
  if (role === "operator" && room?.layout)
    return <Workbench {...{ stream, editor }} room={room as Room} />;
  return (
    <p class="waiting" role="status">
      {stream.identity.token && (!role || role === "operator")
        ? "Connecting…"
        : "Only the operator can set up sensors. Open this page from the Room tab of the operator's page."}
    </p>
  );
}
