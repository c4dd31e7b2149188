// Paints living things in shades, not colours: red is how light a part is, and green how far it has
// turned from a thing's first colour to its second. Y is upwards.
import type { Chance } from "./chance.ts";

export type Point = [number, number];
export type Shade = [light: number, tip: number, alpha?: number];

function css([light, tip, alpha = 1]: Shade): string {
  return `rgba(${Math.round(255 * light)}, ${Math.round(255 * tip)}, 0, ${alpha})`;
}

/** `angle` is in radians from upright. */
export function onward([x, y]: Point, angle: number, length: number): Point {
  return [x + length * Math.sin(angle), y + length * Math.cos(angle)];
}

export class Painter {
  constructor(
    private readonly context: CanvasRenderingContext2D,
    readonly chance: Chance,
  ) {
    context.lineCap = context.lineJoin = "round";
  }

  line(points: Point[], width: number, from: Shade, to: Shade = from): void {
    const { context } = this;
    context.strokeStyle = this.gradient(points[0], points[points.length - 1], from, to);
    context.lineWidth = width;
    context.beginPath();
    for (const point of points) context.lineTo(...point);
    context.stroke();
  }

  /** Lit from the upper left, unless its `glint` is in its middle. */
  ball([x, y]: Point, [wide, high]: Point, lit: Shade, dark: Shade, glint = 0.35): void {
    const { context } = this;
    const gradient = context.createRadialGradient(-0.6 * glint, glint, 0, 0, 0, 1);
    gradient.addColorStop(0, css(lit));
    gradient.addColorStop(1, css(dark));
    context.save();
    context.transform(wide, 0, 0, high, x, y);
    context.fillStyle = gradient;
    context.beginPath();
    context.arc(0, 0, 1, 0, 2 * Math.PI);
    context.fill();
    context.restore();
  }

  dot(at: Point, radius: number, shade: Shade): void {
    this.ball(at, [radius, radius], shade, shade);
  }

  shadow(at: Point, radii: Point): void {
    this.ball(at, radii, [0, 0, 0.75], [0, 0, 0], 0);
  }

  /** A curve that turns by `bend` radians on its way. */
  static curve(from: Point, angle: number, length: number, bend: number): Point[] {
    const points = [from];
    for (let step = 0; step < 12; step++)
      points.push(onward(points[step], angle + (bend * step) / 12, length / 12));
    return points;
  }

  /** A pointed blade along such a curve, with one half lighter than the other. */
  leaf(
    from: Point,
    angle: number,
    length: number,
    bend: number,
    width: number,
    light: number,
  ): void {
    const { context } = this;
    const rib = Painter.curve(from, angle, length, bend);
    for (const side of [0, 1]) {
      const edge = (sign: number): Point[] =>
        rib.map((point, step) => {
          const wide = width * Math.sin(Math.PI * (step / 12) ** 0.75);
          return onward(point, angle + (bend * step) / 12 + (sign * Math.PI) / 2, wide);
        });
      const tone = light * (side ? 1 : 0.8);
      context.fillStyle = this.gradient(from, rib[12], [0.7 * tone, 0], [tone, 0.9]);
      context.beginPath();
      for (const point of [...edge(-1), ...(side ? rib.slice() : edge(1)).reverse()])
        context.lineTo(...point);
      context.fill();
    }
  }

  private gradient(from: Point, to: Point, first: Shade, last: Shade): CanvasGradient {
    const gradient = this.context.createLinearGradient(...from, to[0] + 1e-3, to[1]);
    gradient.addColorStop(0, css(first));
    gradient.addColorStop(1, css(last));
    return gradient;
  }
}
