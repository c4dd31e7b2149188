import { render } from "preact";
import { stayAwake } from "../page/awake.ts";
import "../page/base.css";
import { pageIdentity } from "../page/identity.ts";
import { Stream } from "../stream/stream.ts";
import { Calibration } from "./calibration.tsx";
import { CalibrationEditor } from "./editor.ts";
import { SceneModels } from "./scene_models.ts";

const identity = pageIdentity("control", "calibration");
const stream = new Stream(identity);
stayAwake();
render(
  <Calibration
    stream={stream}
    identity={identity}
    editor={new CalibrationEditor(stream)}
    models={new SceneModels(stream)}
  />,
  document.body,
);
