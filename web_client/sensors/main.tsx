import { render } from "preact";
import { stayAwake } from "../page/awake.ts";
import "../page/base.css";
import { pageIdentity } from "../page/identity.ts";
import { Stream } from "../stream/stream.ts";
import { SensorEditor } from "./editor.ts";
import { Setup } from "./setup.tsx";
import "./sensors.css";
import "./stage.css";

const stream = new Stream(pageIdentity("control", "sensors"));
stayAwake();
render(<Setup stream={stream} editor={new SensorEditor(stream)} />, document.body);
