// Fits a drawing in metres to its element, and draws the parts that plans share.
import type { JSX, RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { boundsOf, type Place, runOf } from "./outline.ts";

export interface Frame {
  ref: RefObject<HTMLDivElement | null>;
  size: Place;
  /** Pixels to a metre. */
  scale: number;
  toPixels(place: Place): Place;
  toMetres(pixel: Place): Place;
  path(places: Place[], closed?: boolean): string;
}

export function useFrame(places: Place[], margins: Place): Frame {
  const ref = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState<Place>([400, 300]);
  useLayoutEffect(() => {
    const element = ref.current as HTMLDivElement;
    const measure = (): void => setSize([element.clientWidth, element.clientHeight]);
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, []);
  const { size: extent, middle } = boundsOf(places);
  const scale = Math.min(
    ...size.map(
      (pixels, axis) => Math.max(pixels - 2 * margins[axis], 40) / Math.max(extent[axis], 0.1),
    ),
  );
  const toPixels = (place: Place): Place =>
    place.map((value, axis) => size[axis] / 2 + (value - middle[axis]) * scale) as Place;
  return {
    ref,
    size,
    scale,
    toPixels,
    toMetres: (pixel) =>
      pixel.map((value, axis) => middle[axis] + (value - size[axis] / 2) / scale) as Place,
    path: (all, closed = false) =>
      all.length ? `M${all.map(toPixels).join("L")}${closed ? "Z" : ""}` : "",
  };
}

export function at([left, top]: Place): { left: string; top: string } {
  return { left: `${left}px`, top: `${top}px` };
}

/** In pixels: `along` from the wall's middle, and `out` from the room, if that runs clockwise. */
export function beside(
  frame: Frame,
  places: Place[],
  wall: number,
  along: number,
  out: number,
): Place {
  const run = runOf(places, wall);
  const [x, z] = run.map((part) => part / (Math.hypot(...run) || 1));
  const [left, top] = frame.toPixels([places[wall][0] + run[0] / 2, places[wall][1] + run[1] / 2]);
  return [left + along * x + out * z, top + along * z - out * x];
}

/** Moves buttons of that many pixels apart, as at a corner that juts in, so each can be tapped. */
export function spreadOut(middles: Place[], pixels: number): Place[] {
  const spread = middles.map((middle): Place => [...middle]);
  for (let round = 0; round < 12; round++) {
    for (const [index, a] of spread.entries()) {
      for (const b of spread.slice(index + 1)) {
        const gaps = [b[0] - a[0], b[1] - a[1]];
        const axis = Math.abs(gaps[0]) >= Math.abs(gaps[1]) ? 0 : 1;
        const push =
          (Math.max(pixels - Math.abs(gaps[axis]), 0) / 2) * (Math.sign(gaps[axis]) || 1);
        a[axis] -= push;
        b[axis] += push;
      }
    }
  }
  return spread;
}

/** Squares of a metre, or of ten where those would be too small to see. */
export function gridStep({ scale }: Frame): number {
  return 10 ** Math.max(Math.ceil(Math.log10(12 / scale)), 0);
}

export function Grid({ frame }: { frame: Frame }): JSX.Element {
  const side = gridStep(frame) * frame.scale;
  const [x, y] = frame.toPixels([0, 0]);
  return (
    <>
      <pattern id="grid" x={x} y={y} width={side} height={side} patternUnits="userSpaceOnUse">
        <path class="grid" d={`M0.5 ${side}V0.5H${side}`} />
      </pattern>
      <rect width="100%" height="100%" fill="url(#grid)" />
    </>
  );
}
