// Calibration by camera: three projectors on a bowed wall, and a simulated camera of 30 frames a
// second that is 200 ms late. The codes' time is the camera's frames, plus all of the page's own work.
import { solve } from "../../web_client/calibrate/camera/solve.ts";
import { judge, makeRig, unevenness, workSeconds } from "../support/survey_rig.mjs";
import { report } from "./figures.mjs";

const size = [640, 400];
const setup = {
  wall: [7.2, 2],
  projectors: { a: size, b: size, c: size },
  frames: [1280, 720],
  delay: 6,
};
// A pixel of a projector that has 1,920 across the same 3.4 m.
const PIXEL = 3.4 / 1920;
const rig = makeRig(setup);

let start = workSeconds();
const position = await rig.survey();
const working = workSeconds() - start - rig.spent;
report("Codes for each projector", (rig.now() + working) / 3, "s", { at_most: 20 });
report("Of that, the page's own work", working / 3, "s");

start = workSeconds();
const solution = solve(rig.walls, [position]);
report("Solving for all three", workSeconds() - start, "s", { at_most: 5 });

const { apart, greys } = judge(rig, solution, setup.wall);
const mean = apart.reduce((sum, metres) => sum + metres) / apart.length;
report("Overlapping pictures apart, on average, at 1,920 across", mean / PIXEL, "pixels", {
  at_most: 1,
});
report("At worst", Math.max(...apart) / PIXEL, "pixels", { at_most: 2 });
report("Grey's unevenness", 100 * Math.max(...greys.map(unevenness)), "%", { at_most: 3 });
