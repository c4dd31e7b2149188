// All that lies over the picture: the title, one line of news, and the buttons.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { useMessage } from "../page/hooks.ts";
import { Icon } from "../page/icons.tsx";
import { useNotice } from "../page/notice.ts";
import type { View } from "../page/view.ts";
import { TOOLS } from "../touch/tools.ts";
import { useRoomView } from "./room_view.ts";
import { Statistics } from "./statistics.tsx";
import { USUAL_WALKERS, useWalkerCount, WalkersControl } from "./walkers_control.tsx";

const ONLY_OPERATORS =
  "The scene takes walkers for real people, so adding them needs the Preview link that the server prints";

interface ButtonProps {
  icon: string;
  label: string;
  pressed?: boolean;
  onClick: () => void;
}

function Button({ icon, label, pressed, onClick }: ButtonProps): JSX.Element {
  return (
    <button type="button" title={label} aria-label={label} aria-pressed={pressed} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}

function toggleFullscreen(): void {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.documentElement.requestFullscreen();
}

export function Overlay({ view }: { view: View }): JSX.Element {
  const [scene, setScene] = useState(view.scene);
  const [chosenTool, setChosenTool] = useState("");
  const [touched, setTouched] = useState(false);
  const [showsStatistics, setShowsStatistics] = useState(
    new URLSearchParams(location.search).has("stats"),
  );
  const [roomView, setRoomView] = useRoomView(view);
  const role = useMessage(view.player.stream, "welcome")?.role ?? "viewer";
  const [walkers, setWalkers] = useWalkerCount();
  const wantsWalkers = roomView !== "off" && walkers > 0;
  const tools = role === "viewer" ? [] : (scene?.tools.filter((name) => name in TOOLS) ?? []);
  const tool = chosenTool === "orbit" || tools.includes(chosenTool) ? chosenTool : tools[0];
  const refusal = wantsWalkers && role !== "operator" ? ONLY_OPERATORS : "";
  const hint = touched || wantsWalkers ? "" : (TOOLS[tool]?.hint ?? "");
  const notice = useNotice(view.player, scene, refusal || hint, refusal);
  view.onScene = setScene;
  view.gestures.onTouch = (): void => setTouched(true);
  view.gestures.brush = tool in TOOLS ? { tool } : null;

  return (
    <>
      <header>
        <p>Fieldcast</p>
        <h1>{scene?.title}</h1>
      </header>
      {showsStatistics && <Statistics view={view} />}
      <footer>
        <p class="notice glass" role="status">
          {notice}
        </p>
        {wantsWalkers && !refusal && (
          <WalkersControl stream={view.player.stream} count={walkers} setCount={setWalkers} />
        )}
        <nav class="glass" aria-label="Tools">
          {tools.map((name) => (
            <Button
              key={name}
              icon={name}
              label={TOOLS[name].label}
              pressed={tool === name}
              onClick={() => setChosenTool(name)}
            />
          ))}
          {tools.length > 0 && (
            <Button
              icon="orbit"
              label="Look around"
              pressed={tool === "orbit"}
              onClick={() => setChosenTool("orbit")}
            />
          )}
          {tools.length > 0 && <hr />}
          <Button
            icon="room"
            label="Room preview"
            pressed={roomView !== "off"}
            onClick={() => setRoomView(roomView === "off" ? "outside" : "off")}
          />
          {roomView !== "off" && (
            <Button
              icon="eye"
              label="From the eye"
              pressed={roomView === "eye"}
              onClick={() => setRoomView(roomView === "eye" ? "outside" : "eye")}
            />
          )}
          {roomView !== "off" && (
            <Button
              icon="walker"
              label="Walkers"
              pressed={wantsWalkers}
              onClick={() => setWalkers(walkers ? 0 : USUAL_WALKERS)}
            />
          )}
          <Button icon="home" label="First view" onClick={() => view.goHome()} />
          <Button
            icon="statistics"
            label="Statistics"
            pressed={showsStatistics}
            onClick={() => setShowsStatistics(!showsStatistics)}
          />
          {document.fullscreenEnabled && (
            <Button icon="fullscreen" label="Full screen" onClick={toggleFullscreen} />
          )}
        </nav>
      </footer>
    </>
  );
}
