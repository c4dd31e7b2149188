import { render } from "preact";
import { pageIdentity } from "../page/identity.ts";
import { View } from "../page/view.ts";
import { Stream } from "../stream/stream.ts";
import { Overlay } from "./overlay.tsx";
import "./viewer.css";

const canvas = document.getElementById("picture") as HTMLCanvasElement;
const overlay = document.getElementById("overlay") as HTMLElement;

render(<Overlay view={new View(canvas, new Stream(pageIdentity("viewer")))} />, overlay);
