import { render } from "preact";
import { pageIdentity } from "../page/identity.ts";
import { Stream } from "../stream/stream.ts";
import { Overlay } from "./overlay.tsx";
import { View } from "./view.ts";
import "./viewer.css";

const canvas = document.getElementById("picture") as HTMLCanvasElement;
const overlay = document.getElementById("overlay") as HTMLElement;

try {
  render(<Overlay view={new View(canvas, new Stream(pageIdentity("viewer")))} />, overlay);
} catch (error) {
  console.error(error);
  render(
    <p class="notice alone glass">
      This page needs WebGL 2. Turn on the browser's graphics acceleration.
    </p>,
    overlay,
  );
}
