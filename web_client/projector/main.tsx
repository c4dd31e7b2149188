import { render } from "preact";
import { pageIdentity } from "../page/identity.ts";
import { drawQrCode } from "../page/qr_code.ts";
import { Stream } from "../stream/stream.ts";
import { Chooser } from "./chooser.tsx";
import { behaveAsKiosk, runUnattended } from "./kiosk.ts";
import { NumberCard, numberedIdentity, Outputs, outputCount } from "./numbered.tsx";
import { Projection } from "./projection.ts";
import "./projector.css";

const canvas = document.getElementById("picture") as HTMLCanvasElement;
const query = new URLSearchParams(location.search);
const name = query.getAll("name").join();

function project(stream: Stream): Projection {
  const projection = new Projection(canvas, stream, stream.identity, query);
  stream.on("welcome", ({ trusted }) => trusted || projection.setOverlay(() => null));
  stream.on("poster", ({ code, projector }) => {
    const image = code && drawQrCode(code);
    projection.setOverlay((output) =>
      image && output === projector ? { image, centre: [0.84, 0.62], height: 0.26 } : null,
    );
  });
  runUnattended(stream, projection.adaptation, (now) => projection.draw(now));
  return projection;
}

// It never loads again to change places, since that would end full screen.
function projectByNumber(): void {
  const stream = new Stream(numberedIdentity(query));
  let projection: Projection | undefined;
  stream.on("number", ({ number, projector }) => {
    if (projector) projection ??= project(stream);
    projection?.setName(projector);
    document.title = `${projector || number} · Fieldcast`;
  });
  render(<NumberCard stream={stream} />, document.body.appendChild(document.createElement("div")));
}

if (name) {
  document.title = `${name} · Fieldcast`;
  behaveAsKiosk();
  project(new Stream(pageIdentity("projector", name)));
} else if (!location.pathname.endsWith("/p")) {
  canvas.remove();
  render(<Chooser stream={new Stream(pageIdentity("viewer"))} />, document.body);
} else if (outputCount(query) > 1) {
  canvas.remove();
  render(<Outputs query={query} />, document.body);
} else {
  behaveAsKiosk();
  projectByNumber();
}
