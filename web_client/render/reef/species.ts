// What grows on the reef. Each is painted from -0.5 to 0.5 across, and from 0 up to its `tall`.
import {
  branches,
  bush,
  FOOT,
  kelp,
  MIDDLE,
  mound,
  stones,
  TURN,
  tentacles,
  times,
} from "./forms.ts";
import { onward, Painter, type Point } from "./painter.ts";

export interface Species {
  paint(painter: Painter): void;
  /** Its height over its width; 1 if left out. */
  tall?: number;
  /** In metres, when it is near. */
  width: number;
  /** How far its top sways, in widths. */
  sway: number;
  colors: keyof typeof PALETTES;
}

/** First and second colours. */
// biome-ignore format: one palette a line
export const PALETTES = {
  coral: [["#f0386e", "#ffc2b0"], ["#ff6a2a", "#ffe08a"], ["#9a3ce0", "#ffa8f0"], ["#ff5a9e", "#fff0e0"], ["#f5a623", "#fff6b8"], ["#12b8b0", "#d0ffe0"]],
  weed: [["#0c7a5a", "#9be060"], ["#0a6a62", "#48d8a0"], ["#1f8a40", "#d6e860"]],
  stone: [["#27507e", "#58b8a8"], ["#3c4a8c", "#9a88c8"]],
  air: [["#a8e8ff", "#ffffff"]],
};

const table = {
  kelp: { paint: kelp(30, 0.85, 0.075), tall: 4, width: 0.5, sway: 0.3, colors: "weed" },
  wrack: { paint: kelp(64, 0.8, 0.034), tall: 4, width: 0.38, sway: 0.35, colors: "weed" },
  staghorn: {
    paint: bush(
      { levels: 4, length: 0.25, width: 0.07, spread: 0.4, shrink: 0.82 },
      [-0.5, 0.5, 0],
    ),
    width: 0.62,
    sway: 0.008,
    colors: "coral",
  },
  fan: {
    paint: bush(
      { levels: 7, length: 0.19, width: 0.024, spread: 0.3, shrink: 0.76 },
      [-0.55, 0.55, 0],
    ),
    width: 0.85,
    sway: 0.035,
    colors: "coral",
  },
  sponge: {
    paint(painter) {
      painter.shadow(FOOT, [0.36, 0.06]);
      for (const [lean, length] of [
        [-0.1, 0.8],
        [0.25, 0.66],
        [-0.5, 0.55],
        [0.7, 0.42],
        [0.05, 0.42],
        [-0.75, 0.3],
      ]) {
        const tube = Painter.curve([0.15 * lean, 0.12], 1.2 * lean, length, -lean);
        for (const [width, light] of [
          [0.125, 0.6],
          [0.095, 0.76],
          [0.05, 0.9],
        ]) {
          const side = tube.map(([x, y]): Point => [x - 0.25 * (0.125 - width), y]);
          painter.line(side, width, [0.55 * light, 0], [light, 0.25]);
        }
        painter.ball(onward(tube[12], 0, 0.025), [0.066, 0.042], [1, 0.9], [0.9, 0.6]);
        painter.ball(onward(tube[12], 0, 0.028), [0.045, 0.024], [0.2, 0], [0.5, 0], 0);
      }
    },
    width: 0.5,
    sway: 0.01,
    colors: "coral",
  },
  anemone: {
    paint(painter) {
      painter.shadow(FOOT, [0.34, 0.06]);
      painter.ball([0, 0.17], [0.15, 0.12], [0.7, 0], [0.35, 0]);
      tentacles(painter, [0, 0.23], 1.45, 0.4);
    },
    width: 0.48,
    sway: 0.08,
    colors: "coral",
  },
  boulders: {
    paint(painter) {
      painter.shadow([0, 0.08], [0.5, 0.08]);
      mound(painter, [-0.1, 0.3], [0.3, 0.23]);
      mound(painter, [0.25, 0.18], [0.19, 0.13]);
    },
    width: 0.46,
    sway: 0,
    colors: "coral",
  },
  grass: {
    paint(painter) {
      const { chance } = painter;
      painter.shadow(FOOT, [0.3, 0.05]);
      times(30, (front) => {
        const x = chance(-0.14, 0.14);
        const length = chance(0.55, 0.92) * (1 - 0.35 * front);
        painter.leaf([x, 0.06], 2 * x, length, chance(-0.45, 0.45), 0.02, 0.6 + 0.4 * front);
      });
    },
    width: 0.6,
    sway: 0.12,
    colors: "weed",
  },
  rocks: {
    paint(painter) {
      painter.shadow([0, 0.08], [0.5, 0.08]);
      stones(painter, [
        [-0.04, 0.27, 0.27, 0.2],
        [0.24, 0.17, 0.19, 0.115],
        [-0.28, 0.14, 0.16, 0.09],
        [0.02, 0.1, 0.1, 0.055],
      ]);
    },
    width: 0.8,
    sway: 0,
    colors: "stone",
  },

  // These are seen from above.
  starfish: {
    paint(painter) {
      painter.shadow([0.02, 0.47], [0.36, 0.36]);
      const arms = [0, 1, 2, 3, 4].map((arm) =>
        Painter.curve(MIDDLE, (TURN * arm) / 5, 0.42, painter.chance(-0.5, 0.5)),
      );
      for (const [size, light] of [
        [1, 0.7],
        [0.68, 0.92],
      ])
        for (const arm of arms)
          for (let step = 0; step < 12; step++)
            painter.line(arm.slice(step, step + 2), size * (0.2 - 0.0135 * step), [
              light,
              0.02 * step,
            ]);
      for (const arm of arms)
        for (let step = 2; step < 12; step += 2)
          painter.dot(arm[step], 0.02 - 0.001 * step, [1, 1]);
    },
    width: 0.26,
    sway: 0,
    colors: "coral",
  },
  rosette: {
    paint(painter) {
      painter.shadow(MIDDLE, [0.5, 0.5]);
      painter.ball(MIDDLE, [0.1, 0.1], [0.3, 0], [0.7, 0.2], 0);
      tentacles(painter, MIDDLE, Math.PI, 0.38);
    },
    width: 0.46,
    sway: 0.035,
    colors: "coral",
  },
  cushion: {
    paint(painter) {
      painter.shadow(MIDDLE, [0.5, 0.5]);
      mound(painter, [-0.06, 0.54], [0.28, 0.27]);
      mound(painter, [0.2, 0.32], [0.16, 0.15]);
    },
    width: 0.48,
    sway: 0,
    colors: "coral",
  },
  wreath: {
    paint(painter) {
      painter.shadow(MIDDLE, [0.46, 0.46]);
      const form = { levels: 4, length: 0.135, width: 0.05, spread: 0.36, shrink: 0.8 };
      for (const light of [0.65, 1]) {
        const roots = [0, 1, 2, 3, 4, 5].map((arm): [Point, number] => [MIDDLE, arm - 2.5 + light]);
        branches(painter, roots, form, light);
      }
    },
    width: 0.7,
    sway: 0.006,
    colors: "coral",
  },
  tuft: {
    paint(painter) {
      const { chance } = painter;
      painter.shadow(MIDDLE, [0.4, 0.4]);
      times(46, (front) => {
        const length = chance(0.36, 0.49) * (1 - 0.45 * front);
        painter.leaf(MIDDLE, chance(0, TURN), length, chance(0.2, 1.2), 0.024, 0.6 + 0.4 * front);
      });
    },
    width: 0.7,
    sway: 0.05,
    colors: "weed",
  },
  pebbles: {
    paint(painter) {
      painter.shadow(MIDDLE, [0.5, 0.46]);
      stones(painter, [
        [-0.08, 0.56, 0.24, 0.2],
        [0.22, 0.42, 0.15, 0.13],
        [-0.1, 0.28, 0.11, 0.09],
        [0.24, 0.68, 0.07, 0.06],
      ]);
    },
    width: 0.55,
    sway: 0,
    colors: "stone",
  },
  bubble: {
    paint(painter) {
      painter.ball(MIDDLE, [0.44, 0.44], [1, 0, 0], [1, 0, 0.3], 0);
      const rim = Array.from({ length: 33 }, (_, step) => onward(MIDDLE, (TURN * step) / 32, 0.43));
      painter.line(rim, 0.06, [1, 0.4, 0.6]);
      painter.ball([-0.15, 0.68], [0.13, 0.11], [1, 1], [1, 1, 0.5], 0);
    },
    width: 0.04,
    sway: 0.5,
    colors: "air",
  },
} satisfies Record<string, Species>;

export type SpeciesName = keyof typeof table;
export const SPECIES: Record<SpeciesName, Species> = table;
