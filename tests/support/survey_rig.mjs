// Calibration by camera with no browser: the page's own code, on simulated optics and a clock that
// counts frames.
import { cameraPlace } from "../../web_client/calibrate/camera/findings.ts";
import { survey } from "../../web_client/calibrate/camera/survey.ts";
import { wallsOf } from "../../web_client/calibrate/camera/walls.ts";
import { codePicture } from "../../web_client/room/codes.ts";
import { cornerPin, project, unbend } from "../../web_client/room/warp.ts";
import { makeOptics } from "./optics.mjs";

const FRAMES_A_SECOND = 30;

/** Of the processor, for this process. */
export function workSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** A room with that wall at its front, which the projectors share out with no overlap. */
function roomOf([wide, high], names) {
  const [x, part] = [wide / 2, wide / names.length];
  const corners = [-x, x, x, -x].map((side, index) => [side, index < 2 ? -2 : 2]);
  return {
    layout: { form: "box", corners, wall_height: high, radius: 0 },
    projectors: names.map((name, index) => {
      const left = index * part - x;
      const lower = [left, left + part].map((side) => [side, 0, -2]);
      return {
        name,
        wall: "front",
        side: 0,
        stereo: "mono",
        corners: [...lower, [left, high, -2]],
      };
    }),
  };
}

function filled({ width, height, values }, [columns, rows]) {
  if (width === columns && height === rows) return values;
  const all = new Uint8Array(columns * rows);
  for (let y = 0; y < rows; y++)
    if (width > 1) all.set(values, y * columns);
    else all.fill(values[height > 1 ? y : 0], y * columns, (y + 1) * columns);
  return all;
}

/** `setup` is that of `makeOptics`. `onCode` is called before each code is shown. */
export function makeRig(setup) {
  const optics = makeOptics(setup);
  const names = Object.keys(setup.projectors);
  const [width, height] = setup.frames ?? [640, 360];
  const lit = new Set();
  const rig = {
    optics,
    walls: wallsOf(roomOf(setup.wall, names)),
    frames: 0,
    /** Seconds of this process's time that the simulation took. */
    spent: 0,
    unplugged: [],
    onCode: () => {},
    now: () => rig.frames / FRAMES_A_SECOND,
    async show(chosen, code) {
      const start = workSeconds();
      rig.onCode(chosen, code);
      for (const [name, size] of Object.entries(setup.projectors)) {
        const on = chosen.includes(name) && !rig.unplugged.includes(name);
        const shown = on ? code : { kind: "plain", level: 0 };
        if (on || lit.delete(name)) optics.show(name, filled(codePicture(shown, ...size), size));
        if (on) lit.add(name);
      }
      rig.spent += workSeconds() - start;
    },
    async next() {
      const start = workSeconds();
      const frame = optics.frame();
      rig.frames++;
      rig.spent += workSeconds() - start;
      return frame;
    },
    /** Marks the corners that are in view, as the page does with the projectors lit, and scans. */
    async survey() {
      await rig.show(names, { kind: "plain", level: 1 });
      const marks = optics.corners().map((at) => at && cameraPlace({ width, height }, ...at));
      return survey(rig, names, new Map([["front", marks]]));
    },
  };
  return rig;
}

function maskAt({ width, height, values }, u, v) {
  const x = Math.max(0, Math.min(u * width - 0.5, width - 1.001));
  const y = Math.max(0, Math.min(v * height - 0.5, height - 1.001));
  const row = (at) => values[at] + (x % 1) * (values[at + 1] - values[at]);
  const at = Math.floor(y) * width + Math.floor(x);
  return (row(at) + (y % 1) * (row(at + width) - row(at))) / 255;
}

/**
 * What a solution does on the wall. `apart` has the distances between overlapping pictures, and
 * `astray` those from where the camera should see them, in metres; `greys` has the light in each colour.
 */
export function judge({ optics }, { outcomes }, [wide, high]) {
  const result = { apart: [], astray: [], greys: [[], [], []] };
  for (let y = -0.48 * high; y < 0.48 * high; y += high / 37)
    for (let x = -0.495 * wide; x < 0.495 * wide; x += wide / 211) {
      const grey = [0, 0, 0];
      const places = optics.lighting(x, y).flatMap(({ name, u, v, strength, colour, gamma }) => {
        const index = outcomes.findIndex((outcome) => outcome.name === name);
        const { correction, mask } = outcomes[index];
        const { frame, gain = [1, 1, 1], gamma: assumed = 2.2 } = correction;
        const shade = (186 / 255) ** ((correction.picture_gamma ?? assumed) / assumed);
        const [s, t] = unbend(
          correction.grid,
          project(cornerPin(correction.corners).invert(), [u, v]),
        );
        if (Math.min(s, t) < 0 || Math.max(s, t) > 1) return [];
        for (const k of [0, 1, 2]) {
          const value = shade * maskAt(mask, u, v) * gain[k] ** (1 / assumed);
          grey[k] += strength * colour[k] * value ** gamma;
        }
        const across = (index + frame[0] + s * frame[2]) / outcomes.length;
        return [[(across - 0.5) * wide, (0.5 - frame[1] - t * frame[3]) * high]];
      });
      if (!places.length) continue;
      const away = ([a, b]) => Math.hypot(a - places[0][0], b - places[0][1]);
      result.apart.push(...places.slice(1).map(away));
      result.astray.push(away(optics.seenAs(x, y)));
      for (const k of [0, 1, 2]) result.greys[k].push(grey[k]);
    }
  return result;
}

/** How far the farthest is from the mean, as a share of it. */
export function unevenness(values) {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return Math.max(...values.map((value) => Math.abs(value / mean - 1)));
}
