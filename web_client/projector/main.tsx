import { render } from "preact";
import { pageIdentity } from "../page/identity.ts";
import { drawQrCode } from "../page/qr_code.ts";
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
  const projection = new Projection(canvas, stream, identity, query);
  document.title = `${name} · Fieldcast`;
  stream.on("welcome", ({ trusted }) => trusted || projection.setOverlay(() => null));
  stream.on("poster", ({ code, projector }) => {
    const image = code && drawQrCode(code);
    projection.setOverlay((output) =>
      image && output === projector ? { image, centre: [0.84, 0.62], height: 0.26 } : null,
    );
  });
  runUnattended(stream, projection.adaptation, (now) => projection.draw(now));
} else {
  canvas.remove();
  render(<Chooser stream={new Stream(pageIdentity("viewer"))} />, document.body);
}
