import { render } from "preact";
import { pageIdentity } from "../page/identity.ts";
import { Stream } from "../stream/stream.ts";
import { Chooser } from "./chooser.tsx";
import { runUnattended } from "./kiosk.ts";
import { Projection } from "./projection.ts";
import "./projector.css";

const canvas = document.getElementById("picture") as HTMLCanvasElement;
const query = new URLSearchParams(location.search);
const name = query.getAll("name").join();

if (name) {
  const identity = pageIdentity("projector", name);
  const stream = new Stream(identity);
  let projection: Projection | undefined;
  document.title = `${name} · Fieldcast`;
  try {
    projection = new Projection(canvas, stream, identity, query);
  } catch (error) {
    console.error(error);
  }
  runUnattended(canvas, stream, (now) => projection?.draw(now) ?? false);
} else {
  canvas.remove();
  render(<Chooser stream={new Stream(pageIdentity("viewer"))} />, document.body);
}
