// Lining up the projectors. It fills its parent, and shows patterns for as long as it is mounted.
import type { JSX } from "preact";
import { useEffect, useReducer, useState } from "preact/hooks";
import { useMessage } from "../page/hooks.ts";
import { Icon } from "../page/icons.tsx";
import { lightsObjects } from "../room/lens.ts";
import { PATTERNS, type Pattern, type Point, type ProjectorDescription } from "../room/messages.ts";
import type { Stream } from "../stream/stream.ts";
import type { Identity } from "../stream/worker_protocol.ts";
import { Board, keepInReach } from "./board.tsx";
import { Action, Nudge } from "./controls.tsx";
import type { CalibrationEditor } from "./editor.ts";
import { FilesPanel } from "./files_panel.tsx";
import { handlesOf, OBJECT_TOOLS, type Tool, WALL_TOOLS } from "./handles.ts";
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
import { usePresence } from "./presence.tsx";
import type { SceneModels } from "./scene_models.ts";
import "./calibration.css";
import "./points.css";

const IDENTIFY_MILLISECONDS = 1500;
const PANELS: Record<Tool, (props: PanelProps) => JSX.Element> = {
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

/** A newly chosen projector first makes itself known. */
function useWallPattern(stream: Stream, pattern: Pattern, projector: string, point?: Point): void {
  const [identified, setIdentified] = useState(projector);
  const name = identified === projector ? pattern : "identify";
  useEffect(() => {
    const timer = setTimeout(() => setIdentified(projector), IDENTIFY_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [projector]);
  useEffect(
    () => stream.send({ type: "pattern", name, projector, point }),
    [stream, name, projector, point?.join()],
  );
  useEffect(() => () => stream.send({ type: "pattern", name: "none" }), [stream]);
}

function Workbench({
  stream,
  identity,
  editor,
  models,
  projectors,
}: CalibrationProps & { projectors: ProjectorDescription[] }): JSX.Element {
  const [name, setName] = useState(projectors[0].name);
  const [wantedTool, setTool] = useState<Tool>("Corners");
  const [pattern, setPattern] = useState<Pattern>("none");
  const [wanted, choose] = useState(0);
  const unsaved = useMessage(stream, "adjustment")?.unsaved ?? false;
  const lenses = useMessage(stream, "lenses")?.projectors ?? {};
  const dotOf = usePresence(stream);

  const projector = projectors.find((one) => one.name === name) ?? projectors[0];
  const tools: readonly Tool[] = lightsObjects(projector) ? OBJECT_TOOLS : WALL_TOOLS;
  const tool = tools.includes(wantedTool) ? wantedTool : tools[0];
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
  useWallPattern(stream, pattern, projector.name, marks ? handles[chosen]?.at : undefined);

  const move = (index: number, to: Point): void => {
    const part = handles[index]?.moveTo(to);
    if (part) change(part, handles[index].label);
  };
  const nudge = (right: number, down: number): void =>
    move(chosen, keepInReach([handles[chosen].at[0] + right, handles[chosen].at[1] + down]));
  const Panel = PANELS[tool];

  return (
    <section class={tool === "Points" ? "calibration by-points" : "calibration"}>
      <div class="bar">
        <fieldset class="projectors" aria-label="Projectors">
          {projectors.map((one) => (
            <Action key={one.name} pressed={one === projector} onClick={() => setName(one.name)}>
              {dotOf(one)}
              {one.name}
            </Action>
          ))}
        </fieldset>
        <Action
          label="Undo"
          disabled={!editor.canUndo}
          onClick={() => setName(editor.undo() ?? name)}
        >
          <Icon name="undo" />
        </Action>
        <Action
          label="Redo"
          disabled={!editor.canRedo}
          onClick={() => setName(editor.redo() ?? name)}
        >
          <Icon name="redo" />
        </Action>
        <Action disabled={!unsaved} onClick={() => editor.revert()}>
          Revert
        </Action>
        <button type="button" class="action save" disabled={!unsaved} onClick={() => editor.save()}>
          {unsaved ? "Save" : "Saved"}
        </button>
      </div>
      {tool === "Points" && <ModelPicker {...{ models, projector, points, chosen }} />}
      <Board
        projector={projector}
        correction={correction}
        handles={handles}
        chosen={chosen}
        onChoose={choose}
        onMove={move}
        onRelease={done}
      />
      <p class="problem" role="alert">
        {editor.problem}
      </p>
      <fieldset class="patterns" aria-label="On the walls">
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
      <div class="tools">
        <fieldset class="tabs" aria-label="Tools">
          {tools.map((one) => (
            <Action
              key={one}
              pressed={one === tool}
              onClick={() => {
                setTool(one);
                choose(0);
              }}
            >
              {one}
            </Action>
          ))}
        </fieldset>
        <div class="panel">
          <Panel
            {...{ projector, correction, identity, chosen, choose, points, change, done, report }}
          />
        </div>
        {handles.length > 0 && (
          <Nudge label={handles[chosen].label} onNudge={nudge} onDone={done} />
        )}
      </div>
    </section>
  );
}

export function Calibration(props: CalibrationProps): JSX.Element {
  const { stream, editor } = props;
  const role = useMessage(stream, "welcome")?.role;
  const room = useMessage(stream, "room");
  const [, refresh] = useReducer<number, void>((count) => count + 1, 0);
  editor.onChange = (): void => refresh();
  if (role === "operator" && room?.projectors.length)
    return <Workbench {...props} projectors={room.projectors} />;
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
