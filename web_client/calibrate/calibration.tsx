// Lining up the projectors. It fills its parent, and shows patterns for as long as it is mounted.
import type { JSX } from "preact";
import { useEffect, useReducer, useState } from "preact/hooks";
import { useMessage } from "../page/hooks.ts";
import { Icon } from "../page/icons.tsx";
import { lightsObjects } from "../room/lens.ts";
import { PATTERNS, type Pattern, type Point, type RoomMessage } from "../room/messages.ts";
import type { Stream } from "../stream/stream.ts";
import type { Identity } from "../stream/worker_protocol.ts";
import { Board, keepInReach } from "./board.tsx";
import { suitsCamera } from "./camera/walls.ts";
import { CameraJob } from "./camera_job.ts";
import { CameraTool } from "./camera_tool.tsx";
import { Action, Nudge } from "./controls.tsx";
import type { CalibrationEditor } from "./editor.ts";
import { FilesPanel } from "./files_panel.tsx";
import { type HandTool, handlesOf, OBJECT_TOOLS, type Tool, WALL_TOOLS } from "./handles.ts";
import { ModelPicker } from "./model_picker.tsx";
import {
  BlendPanel,
  ColourPanel,
  CornersPanel,
  GridPanel,
  MasksPanel,
  type PanelProps,
} from "./panels.tsx";
import { usePoints } from "./points.ts";
import { PointsPanel } from "./points_panel.tsx";
import { Dot, usePresence } from "./presence.tsx";
import type { SceneModels } from "./scene_models.ts";
import "./calibration.css";
import "./points.css";

const IDENTIFY_MILLISECONDS = 1500;
const PANELS: Record<HandTool, (props: PanelProps) => JSX.Element> = {
  Points: PointsPanel,
  Corners: CornersPanel,
  Grid: GridPanel,
  Blend: BlendPanel,
  Masks: MasksPanel,
  Colour: ColourPanel,
  Files: FilesPanel,
};

export interface CalibrationProps {
  stream: Stream;
  identity: Identity;
  /** Made along with the stream. It keeps the history while this is not mounted. */
  editor: CalibrationEditor;
  models: SceneModels;
}

/** A newly chosen projector first makes itself known. With null the walls are the camera's. */
function useWallPattern(
  stream: Stream,
  pattern: Pattern | null,
  projector: string,
  point?: Point,
): void {
  const [identified, setIdentified] = useState(projector);
  const name = identified === projector || !pattern ? pattern : "identify";
  useEffect(() => {
    const timer = setTimeout(() => setIdentified(projector), IDENTIFY_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [projector]);
  useEffect(() => {
    if (name) stream.send({ type: "pattern", name, projector, point });
  }, [stream, name, projector, point?.join()]);
  useEffect(() => () => stream.send({ type: "pattern", name: "none" }), [stream]);
}

function Workbench({
  stream,
  identity,
  editor,
  models,
  room,
  job,
}: CalibrationProps & { room: RoomMessage; job: CameraJob }): JSX.Element {
  const { projectors } = room;
  const [name, setName] = useState(projectors[0].name);
  const [wantedTool, setTool] = useState<Tool>("Corners");
  const [pattern, setPattern] = useState<Pattern>("none");
  const [wanted, choose] = useState(0);
  const unsaved = useMessage(stream, "adjustment")?.unsaved ?? false;
  const lenses = useMessage(stream, "lenses")?.projectors ?? {};
  const presenceOf = usePresence(stream);

  const projector = projectors.find((one) => one.name === name) ?? projectors[0];
  const byHand = lightsObjects(projector) ? OBJECT_TOOLS : WALL_TOOLS;
  const tools: readonly Tool[] = suitsCamera(projector) ? ["Camera", ...byHand] : byHand;
  const tool = tools.includes(wantedTool) ? wantedTool : byHand[0];
  const isCameras = tool === "Camera" && job.stage !== "showing";
  const correction = editor.correction(projector.name);
  const done = (): void => editor.endGesture();
  const report = (problem: string): void => editor.report(problem);
  const change: PanelProps["change"] = (part, gesture) =>
    editor.change(projector.name, part, gesture && `${projector.name} ${gesture}`);
  const points = usePoints({ projector, correction, lenses, choose, change, report });
  const handles = tool === "Points" ? points.handles : handlesOf(tool, correction);
  const chosen = wanted < handles.length ? wanted : 0;
  // With the show on, nothing disturbs a wall. Points cannot be set without their cross.
  const marks = pattern !== "none" || tool === "Points";
  const cross = marks ? handles[chosen]?.at : undefined;
  useWallPattern(stream, isCameras ? null : pattern, projector.name, cross);
  useEffect(() => {
    if (job.solution) setPattern("grid");
  }, [job.solution]);

  const move = (index: number, to: Point): void => {
    const part = handles[index]?.moveTo(to);
    if (part) change(part, handles[index].label);
  };
  const nudge = (right: number, down: number): void =>
    move(chosen, keepInReach([handles[chosen].at[0] + right, handles[chosen].at[1] + down]));
  const Panel = tool === "Camera" ? null : PANELS[tool];
  // Whatever else is done with a result that is being shown, it is then a change like any other.
  const accepting = (action: () => void) => (): void => {
    if (job.solution) job.accept();
    action();
  };
  const save = accepting(() => {
    editor.save();
    if (tool !== "Camera") return;
    setTool("Corners");
    setPattern("none");
  });
  const tabs = (
    <fieldset class="tabs" aria-label="Tools" disabled={job.isBusy}>
      {tools.map((one) => (
        <Action
          key={one}
          pressed={one === tool}
          onClick={() => {
            if (one !== tool) accepting(() => setTool(one))();
            choose(0);
          }}
        >
          {one}
        </Action>
      ))}
    </fieldset>
  );

  return (
    <section class={tool === "Points" ? "calibration by-points" : "calibration"}>
      <fieldset class="bar" disabled={job.isBusy}>
        <fieldset class="projectors" aria-label="Projectors">
          {projectors.map((one) => (
            <Action key={one.name} pressed={one === projector} onClick={() => setName(one.name)}>
              <Dot presence={presenceOf(one)} />
              {one.name}
            </Action>
          ))}
        </fieldset>
        <Action
          label="Undo"
          disabled={!editor.canUndo}
          onClick={accepting(() => setName(editor.undo() ?? name))}
        >
          <Icon name="undo" />
        </Action>
        <Action
          label="Redo"
          disabled={!editor.canRedo}
          onClick={accepting(() => setName(editor.redo() ?? name))}
        >
          <Icon name="redo" />
        </Action>
        <Action disabled={!unsaved} onClick={accepting(() => editor.revert())}>
          Revert
        </Action>
        <button type="button" class="action save" disabled={!unsaved} onClick={save}>
          {unsaved ? "Save" : "Saved"}
        </button>
      </fieldset>
      {tool === "Points" && <ModelPicker {...{ models, projector, points, chosen }} />}
      {Panel && (
        <Board
          projector={projector}
          correction={correction}
          handles={handles}
          chosen={chosen}
          onChoose={choose}
          onMove={move}
          onRelease={done}
        />
      )}
      <p class="problem" role="alert">
        {editor.problem}
      </p>
      <fieldset class="patterns" aria-label="On the walls" disabled={isCameras}>
        {PATTERNS.map((one) => (
          <Action
            key={one}
            label={one === "none" ? "The show" : `${one} pattern`}
            pressed={one === pattern}
            onClick={() => setPattern(one)}
          >
            <i class={one} />
            {one === "none" ? "show" : one}
          </Action>
        ))}
      </fieldset>
      {!Panel && (
        <CameraTool
          {...{ job, room, projector, tabs }}
          isOnline={(one) => presenceOf(one) === "online"}
          onKeep={save}
        />
      )}
      {Panel && (
        <div class="tools">
          {tabs}
          <div class="panel">
            <Panel
              {...{ projector, correction, identity, chosen, choose, points, change, done, report }}
            />
          </div>
          {handles.length > 0 && (
            <Nudge label={handles[chosen].label} onNudge={nudge} onDone={done} />
          )}
        </div>
      )}
    </section>
  );
}

export function Calibration(props: CalibrationProps): JSX.Element {
  const { stream, editor } = props;
  const role = useMessage(stream, "welcome")?.role;
  const room = useMessage(stream, "room");
  const [, refresh] = useReducer<number, void>((count) => count + 1, 0);
  // It outlasts the connection, so that a poor link loses no position.
  const [job] = useState(() => new CameraJob(stream, editor));
  editor.onChange = job.onChange = (): void => refresh();
  if (role === "operator" && room?.projectors.length)
    return <Workbench {...props} room={room} job={job} />;
  let notice = room ? "This room has no projectors." : "Connecting…";
  if (!props.identity.token || (role && role !== "operator"))
    notice =
      "Calibration is for the operator. Open this page with the operator's token after #token= in its address.";
  return (
    <section class="calibration waiting">
      <p role="status">{notice}</p>
    </section>
  );
}
