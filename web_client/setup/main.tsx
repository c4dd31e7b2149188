import { type JSX, render } from "preact";
import { useState } from "preact/hooks";
import { stayAwake } from "../page/awake.ts";
import { useMessage } from "../page/hooks.ts";
import { Icon } from "../page/icons.tsx";
import { pageIdentity } from "../page/identity.ts";
import type { SetUpMessage } from "../room/set_up.ts";
import { Stream } from "../stream/stream.ts";
import { useEditor, useSetUp } from "./editor.ts";
import { FinishStep } from "./finish_step.tsx";
import { PlaceStep } from "./place_step.tsx";
import { SensorsStep } from "./sensors_step.tsx";
import { ShapeStep } from "./shape_step.tsx";
import { useLast } from "./step.tsx";
import "./setup.css";
import "./plan.css";

const STEPS = [
  { title: "Room", Step: ShapeStep },
  { title: "Projectors", Step: PlaceStep },
  { title: "Sensors", Step: SensorsStep },
  { title: "Finish", Step: FinishStep },
];

function Steps({ stream, setUp }: { stream: Stream; setUp: SetUpMessage }): JSX.Element {
  const [step, setStep] = useState(setUp.file ? 1 : 0);
  const editor = useEditor(stream);
  const connected = useMessage(stream, "welcome") !== null;
  const room = useLast(useMessage(stream, "room"));
  const go = (index: number): void => {
    editor.report("");
    setStep(index);
  };
  const { Step } = STEPS[step];
  return (
    <div class="set-up">
      <header>
        <a href={`control?tab=Room${location.hash}`} aria-label="Back to the operator's page">
          <Icon name="left" />
          <span>Set-up</span>
        </a>
        <nav aria-label="Steps">
          {STEPS.map(({ title }, index) => (
            <button
              key={title}
              type="button"
              aria-current={index === step ? "step" : undefined}
              onClick={() => go(index)}
            >
              <b aria-hidden="true">{index + 1}</b>
              <span>{title}</span>
            </button>
          ))}
        </nav>
      </header>
      {room && <Step {...{ stream, setUp, room, editor }} next={() => go(step + 1)} />}
      <p class="problem" role="alert">
        {connected ? editor.problem : "The server is away. Reconnecting…"}
      </p>
    </div>
  );
}

function SetUp({ stream }: { stream: Stream }): JSX.Element {
  const setUp = useSetUp(stream);
  const role = useMessage(stream, "welcome")?.role;
  const isRefused = useMessage(stream, "error")?.code === "unauthorized";
  const hasRoom = useMessage(stream, "room") !== null;
  if (setUp) return <Steps stream={stream} setUp={setUp} />;
  let notice = hasRoom ? "The set-up works only on the server that runs the show." : "Connecting…";
  if (!stream.identity.token || isRefused || (role && role !== "operator"))
    notice =
      "The set-up is for the operator. Open the operator's link that the server prints, and go to Room.";
  return (
    <p class="waiting" role="status">
      {notice}
    </p>
  );
}

// Safari gives a button no focus, so a field that was typed in might never be finished.
addEventListener("pointerdown", ({ target }) => {
  if (
    (target as Element).closest("button, a") &&
    document.activeElement instanceof HTMLInputElement
  )
    document.activeElement.blur();
});
stayAwake();
render(<SetUp stream={new Stream(pageIdentity("control", "set-up"))} />, document.body);
