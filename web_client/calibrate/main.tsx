import { render } from "preact";
import { stayAwake } from "../page/awake.ts";
import "../page/base.css";
import { pageIdentity } from "../page/identity.ts";
import { Calibration } from "../room/calibration/calibration.tsx";
import { CalibrationEditor } from "../room/calibration/editor.ts";
import { Stream } from "../stream/stream.ts";

const identity = pageIdentity("control", "calibration");
const stream = new Stream(identity);
stayAwake();
render(
  <Calibration stream={stream} identity={identity} editor={new CalibrationEditor(stream)} />,
  document.body,
);
