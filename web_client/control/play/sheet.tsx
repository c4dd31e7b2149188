// The paper that a guest draws on. The first line round becomes the body. After that a line colours
// it, unless it lies mostly outside, where it adds a fin or a leg.
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import {
  canBeBody,
  colorOf,
  joinParts,
  lengthOf,
  type Mark,
  type Point,
  partsOf,
  SHEET,
  type Stroke,
  simplify,
  strokesOf,
} from "./drawing.ts";

export type Pen = "fine" | "broad" | "fill" | "eye";

const WIDTHS: Record<Pen, number> = { fine: 14, broad: 52, fill: 8, eye: 8 };
const OUTLINE_WIDTH = 8;

function pathOf(points: Point[]): Path2D {
  const path = new Path2D();
  for (const point of points) path.lineTo(...point);
  path.lineTo(points[points.length - 1][0] + 0.01, points[points.length - 1][1]); // or a dot is not drawn
  return path;
}

function drawStroke(context: CanvasRenderingContext2D, { color, width, points }: Stroke): void {
  Object.assign(context, {
    strokeStyle: color,
    lineWidth: width,
    lineCap: "round",
    lineJoin: "round",
  });
  context.stroke(pathOf(points));
}

/** Clears the canvas, at the size at which it shows, and sets it to the sheet's units. */
function prepare(canvas: HTMLCanvasElement): CanvasRenderingContext2D | null {
  const density = Math.min(devicePixelRatio, 2);
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) =>
    Math.round(density * side),
  );
  Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d", { willReadFrequently: true });
  const scale = Math.min(width, height) / SHEET;
  context?.setTransform(scale, 0, 0, scale, width / 2, height / 2);
  return context;
}

function drawMarks(canvas: HTMLCanvasElement, marks: Mark[]): void {
  const context = prepare(canvas);
  const [parts, color] = [partsOf(marks), colorOf(marks)];
  if (!context || !parts.length) return;
  const outline = joinParts(parts);
  context.fillStyle = color;
  for (const part of parts) context.fill(pathOf(part));
  drawStroke(context, { color, width: OUTLINE_WIDTH, points: [...outline, outline[0]] });
  context.globalCompositeOperation = "source-atop";
  for (const stroke of strokesOf(marks)) drawStroke(context, stroke);
}

/** Of the points, how many are on the body. */
function shareInside(canvas: HTMLCanvasElement, marks: Mark[], points: Point[]): number {
  const context = canvas.getContext("2d");
  const [paths, placing] = [partsOf(marks).map(pathOf), context?.getTransform()];
  const inside = points.filter(([x, y]) => {
    const pixel = placing?.transformPoint({ x, y }) ?? { x, y };
    return paths.some((path) => context?.isPointInPath(path, pixel.x, pixel.y));
  });
  return inside.length / points.length;
}

interface Props {
  marks: Mark[];
  pen: Pen;
  color: string;
  /** With none, the line could not be used. */
  onMarks: (added: Mark[]) => void;
}

function marksFrom(points: Point[], inside: number, { marks, pen, color }: Props): Mark[] {
  const part: Mark = { kind: "part", points: simplify(points, 0.8) };
  if (!marks.length) return canBeBody(points) ? [{ kind: "fill", color }, part] : [];
  if (inside < 0.4 && lengthOf(points) > 0.05 * SHEET) return [part];
  if (!inside) return [];
  if (pen === "fill") return [{ kind: "fill", color }];
  if (pen === "eye") return [{ kind: "eye", at: points[points.length - 1] }];
  return [{ kind: "stroke", color, width: WIDTHS[pen], points: part.points }];
}

export function Sheet(props: Props): JSX.Element {
  const { marks, pen, color, onMarks } = props;
  const [drawn, live] = [useRef<HTMLCanvasElement>(null), useRef<HTMLCanvasElement>(null)];
  // Each finger's line so far, so that a resting hand does not block the one that draws.
  const lines = useRef(new Map<number, Point[]>()).current;
  useEffect(() => {
    const redraw = (): void => void (drawn.current && drawMarks(drawn.current, marks));
    const observer = new ResizeObserver(redraw);
    if (drawn.current) observer.observe(drawn.current);
    return () => observer.disconnect();
  }, [drawn, marks]);

  const showLines = (): void => {
    const context = live.current && prepare(live.current);
    const width = marks.length ? WIDTHS[pen] : 1.5 * OUTLINE_WIDTH;
    for (const points of lines.values()) if (context) drawStroke(context, { color, width, points });
  };
  const extend = (event: PointerEvent): void => {
    const box = live.current?.getBoundingClientRect();
    const points = lines.get(event.pointerId);
    if (!box || !points) return;
    const scale = SHEET / Math.min(box.width, box.height);
    const within = (offset: number, side: number): number =>
      Math.round(scale * (Math.min(Math.max(offset, 0), side) - side / 2));
    const moves = event.getCoalescedEvents?.() ?? [];
    for (const { clientX, clientY } of moves.length ? moves : [event])
      points.push([within(clientX - box.left, box.width), within(clientY - box.top, box.height)]);
    showLines();
  };
  const begin = (event: PointerEvent): void => {
    if (event.button > 0) return;
    if (event.isTrusted) live.current?.setPointerCapture(event.pointerId);
    lines.set(event.pointerId, []);
    extend(event);
  };
  const end = ({ pointerId, type }: PointerEvent): void => {
    const points = lines.get(pointerId);
    lines.delete(pointerId);
    showLines();
    if (points?.length && drawn.current && type === "pointerup")
      onMarks(marksFrom(points, shareInside(drawn.current, marks, points), props));
  };

  return (
    <>
      <canvas ref={drawn} class="creature" />
      <canvas
        ref={live}
        role="img"
        aria-label="Paper. Draw round a creature, and then colour it"
        onPointerDown={begin}
        onPointerMove={extend}
        onPointerUp={end}
        onPointerCancel={end}
        onContextMenu={(event) => event.preventDefault()}
      />
    </>
  );
}
