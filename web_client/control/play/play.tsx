// What a guest gets: the scene under their fingers, and the tools that fit it.
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { useGraphicsFault, useMessage } from "../../page/hooks.ts";
import { Icon } from "../../page/icons.tsx";
import { useNotice } from "../../page/notice.ts";
import type { View } from "../../page/view.ts";
import { lightsObjects } from "../../room/lens.ts";
import type { Brush } from "../../touch/strokes.ts";
import { TOOLS } from "../../touch/tools.ts";
import { Fingers } from "./fingers.ts";
import { askToPoint, canPoint, PointingVantage } from "./pointing.ts";
import { SPRAY_TRAY } from "./spray_tray.tsx";
import { Studio } from "./studio.tsx";
import { PLAIN_TRAY, type ToolTray, type TrayProps } from "./tray.tsx";
import { WallVantage } from "./wall.ts";

const TRAYS: Record<string, ToolTray> = { spray: SPRAY_TRAY };
const SLIDERS =
  "M4 7h9M17 7h3M4 17h3M11 17h9M13 7a2 2 0 1 0 4 0a2 2 0 1 0-4 0M7 17a2 2 0 1 0 4 0a2 2 0 1 0-4 0";
// No projector's name has a slash.
const SCENE = "/scene";
const POINTING = "/pointing";
const POINTING_HINTS: Record<PermissionState, string> = {
  granted: "Face the front wall and tap Centre. Then point, and hold a finger down",
  prompt: "Tap Allow motion, so that the tablet can tell where it points",
  denied: "The browser keeps the motion sensors from this page",
};

/** A choice from a list is no tap to Safari, so the function that asks again is for a button. */
function useMotionPermission(wanted: boolean): [PermissionState, () => void] {
  const [state, setState] = useState<PermissionState>("granted");
  const ask = (): void => void askToPoint().then(setState);
  useEffect(() => {
    if (wanted) ask();
  }, [wanted]);
  return [state, ask];
}

function useVantage(view: View): [string, JSX.Element] {
  const [chosen, setChosen] = useState(SCENE);
  const room = useMessage(view.player.stream, "room");
  const projectors = room?.projectors.filter((one) => !lightsObjects(one)) ?? [];
  const projector = projectors.find(({ name }) => name === chosen);
  useEffect(() => {
    const pointing = chosen === POINTING ? new PointingVantage() : null;
    const wall = room && projector ? new WallVantage(room, projector) : null;
    view.vantage = pointing ?? wall ?? view.orbit;
    return () => {
      view.vantage = view.orbit;
      (pointing ?? wall)?.dispose();
    };
  }, [view, chosen, room, projector]);
  return [
    chosen,
    <select
      key="view"
      class="glass"
      aria-label="View"
      value={chosen}
      onChange={({ currentTarget }) => setChosen(currentTarget.value)}
    >
      <option value={SCENE}>Scene</option>
      {projectors.map(({ name }) => (
        <option key={name} value={name}>
          Wall: {name}
        </option>
      ))}
      {canPoint() && <option value={POINTING}>Point the tablet</option>}
    </select>,
  ];
}

/** A tool's brush and tray. What was chosen for a tool is still there when a guest comes back to it. */
function useBrush(tool: string): [Brush, TrayProps["change"], ToolTray["Tray"]] {
  const [size, setSize] = useState<number>();
  const [chosen, setChosen] = useState<Record<string, Partial<Brush>>>({});
  const { first, Tray } = TRAYS[tool] ?? PLAIN_TRAY;
  const change: TrayProps["change"] = (changes) => {
    if (changes.size) setSize(changes.size);
    setChosen({ ...chosen, [tool]: { ...chosen[tool], ...changes } });
  };
  return [{ ...first, ...chosen[tool], tool, size }, change, Tray];
}

interface Props {
  view: View;
  panel: { open: boolean; toggle: () => void } | null;
}

export function Play({ view, panel }: Props): JSX.Element {
  const { stream } = view.player;
  const [scene, setScene] = useState(view.scene);
  const [chosenTool, setChosenTool] = useState("");
  const [touched, setTouched] = useState(false);
  const [vantage, chooser] = useVantage(view);
  const pad = useRef<HTMLButtonElement>(null);
  const [fingers, setFingers] = useState<Fingers | null>(null);
  useEffect(() => setFingers(pad.current && new Fingers(pad.current, view)), [view]);
  const role = useMessage(stream, "welcome")?.role;
  const lockedOut = Boolean(useMessage(stream, "status")?.locked) && role === "guest";
  const fault = useGraphicsFault(view.player.graphics);
  const [motion, askForMotion] = useMotionPermission(vantage === POINTING);

  const tools =
    role === "viewer" || fault ? [] : (scene?.tools.filter((name) => name in TOOLS) ?? []);
  const takesSketches = scene?.layers.some(({ draw }) => draw === "sketches") ?? false;
  const looks = chosenTool === "look" && vantage === SCENE;
  const tool = tools.includes(chosenTool) ? chosenTool : tools[0];
  const [toolBrush, change, Tray] = useBrush(tool);
  const brush = !tool || looks || lockedOut ? null : toolBrush;
  view.onScene = setScene;
  if (fingers) {
    fingers.brush = brush;
    fingers.onTouch = (): void => setTouched(true);
  }
  const hint =
    vantage === POINTING ? POINTING_HINTS[motion] : touched || !brush ? "" : TOOLS[tool].hint;
  const notice = useNotice(view.player, scene, hint, "Scan the show's code to play");

  return (
    <main class="play">
      <button
        type="button"
        ref={pad}
        class={vantage === POINTING ? "pad sights" : "pad"}
        hidden={!brush}
        aria-label="Play in the middle of the scene"
      />
      <header>
        <h1>{scene?.title}</h1>
        {vantage === POINTING && motion === "prompt" && (
          <button type="button" class="glass pill" onClick={askForMotion}>
            Allow motion
          </button>
        )}
        {vantage === POINTING && motion === "granted" && (
          <button type="button" class="glass pill" onClick={() => view.goHome()}>
            Centre
          </button>
        )}
        {chooser}
        {panel && (
          <button
            type="button"
            class="glass round"
            aria-label="Controls"
            aria-expanded={panel.open}
            onClick={panel.toggle}
          >
            <Icon path={SLIDERS} />
          </button>
        )}
      </header>
      <footer>
        <p class="notice glass" role="status">
          {notice}
        </p>
        {brush && (
          <div class="tray glass">
            <Tray brush={brush} change={change} world={view.player.world} stream={stream} />
          </div>
        )}
        {tools.length > 0 && (
          <nav class="tools glass" aria-label="Tools">
            {tools.map((name) => (
              <button
                key={name}
                type="button"
                aria-pressed={name === tool && !looks}
                disabled={lockedOut}
                onClick={() => setChosenTool(name)}
              >
                <Icon name={name} />
                {TOOLS[name].label}
              </button>
            ))}
            {vantage === SCENE && (
              <button
                type="button"
                aria-pressed={looks}
                onClick={() => (looks ? view.goHome() : setChosenTool("look"))}
              >
                <Icon name="orbit" />
                Look
              </button>
            )}
          </nav>
        )}
      </footer>
      <Studio view={view} offered={takesSketches && role !== "viewer" && !lockedOut} />
    </main>
  );
}
