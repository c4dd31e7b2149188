import { type JSX, render } from "preact";
import { useState } from "preact/hooks";
import { stayAwake } from "../page/awake.ts";
import { useMessage } from "../page/hooks.ts";
import { pageIdentity } from "../page/identity.ts";
import { View } from "../page/view.ts";
import { Stream } from "../stream/stream.ts";
import "./control.css";
import { Panel } from "./operate/panel.tsx";
import { Play } from "./play/play.tsx";

function Control({ view }: { view: View }): JSX.Element {
  const { stream } = view.player;
  const role = useMessage(stream, "welcome")?.role;
  // The panel stays while the server is away, so that nothing jumps under the operator's hands.
  const [operates, setOperates] = useState(false);
  const [panelOpen, setPanelOpen] = useState(true);
  if (role && operates !== (role === "operator")) setOperates(role === "operator");
  document.body.classList.toggle("with-panel", operates && panelOpen);
  return (
    <>
      <Play
        view={view}
        panel={operates ? { open: panelOpen, toggle: () => setPanelOpen(!panelOpen) } : null}
      />
      {operates && <Panel view={view} hidden={!panelOpen} />}
    </>
  );
}

const canvas = document.getElementById("picture") as HTMLCanvasElement;
const overlay = document.getElementById("overlay") as HTMLElement;
const name = new URLSearchParams(location.search).get("name") ?? "";

// Safari pinches the page whatever touch-action says.
document.addEventListener("gesturestart", (event) => event.preventDefault());
stayAwake();
render(<Control view={new View(canvas, new Stream(pageIdentity("control", name)))} />, overlay);
