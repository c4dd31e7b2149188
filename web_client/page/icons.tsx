// Line icons on a grid of 24.
import type { JSX } from "preact";

const circle = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

const PATHS: Record<string, string> = {
  ripple: circle(12, 12, 1) + circle(12, 12, 5) + circle(12, 12, 9),
  press: "M12 3v9M8.5 9l3.5 3.5L15.5 9M3 15c5 0 5 5 9 5s4-5 9-5",
  stir: "M12 12a1.5 1.5 0 0 1 3 0a4 4 0 0 1-8 0a6 6 0 0 1 12 0a8 8 0 0 1-15 4",
  spray: "M5 10h8v11H5zM7 10V6h4v4M15 6h.01M18 4h.01M18 8h.01M21 3h.01M21 6h.01M21 9h.01",
  orbit: `${circle(12, 12, 3)}M17.5 8.2C20.2 9 22 10.4 22 12c0 2.6-4.5 4.7-10 4.7M6.5 8.2C3.8 9 2 10.4 2 12c0 1.7 2 3.2 5 4M14 14.5l-2.2 2.2L14 19`,
  home: `${circle(12, 12, 2.5)}M12 3v3M12 18v3M3 12h3M18 12h3${circle(12, 12, 7)}`,
  room: "M3 4h18v16H3zM8 8h8v7H8zM3 4l5 4M21 4l-5 4M3 20l5-5M21 20l-5-5",
  eye: `M2 12c2.5-4.3 5.8-6.5 10-6.5s7.5 2.2 10 6.5c-2.5 4.3-5.8 6.5-10 6.5S4.5 16.3 2 12z${circle(12, 12, 3)}`,
  walker: `${circle(13, 4.5, 1.7)}M12.3 8.5L11 14l3.2 3 .8 4M11 14l-1.2 3.6L7 21M7.5 12.5l1-2.8 3.8-1.2 2 3.2 3 1`,
  undo: "M9 5L4 10l5 5M4 10h10a5 5 0 0 1 0 10h-3",
  redo: "M15 5l5 5-5 5M20 10H10a5 5 0 0 0 0 10h3",
  up: "M6 15l6-6 6 6",
  down: "M6 9l6 6 6-6",
  left: "M15 6l-6 6 6 6",
  right: "M9 6l6 6-6 6",
  statistics: "M5 20v-7M12 20V5M19 20v-11",
  fullscreen: "M4 9V4h5M20 9V4h-5M4 15v5h5M20 15v5h-5",
};

/** `path` draws one that is not in the set. */
export function Icon({ name = "", path }: { name?: string; path?: string }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={path ?? PATHS[name]} />
    </svg>
  );
}
