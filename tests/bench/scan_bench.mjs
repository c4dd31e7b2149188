// fieldcast scan beside OpenCV's structured_light, on the same JPEG photographs of 1280 × 1024.
// Both are timed by the processor's seconds, so that our threads count for nothing. OpenCV is not
// charged for starting, for checking the photographs or for writing a map, and we are.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { codePicture } from "../../web_client/room/codes.ts";
import { BINARY, ROOT, scratchFile, scratchFolder } from "../support/fieldcast.mjs";
import { seeded } from "../support/room.mjs";
import { report } from "./figures.mjs";

const SIZE = [1024, 768];
const [WIDTH, HEIGHT] = [1280, 1024];

function madeUpPhotographs() {
  const [folder, random] = [scratchFolder(), seeded(1)];
  const pictures = Array.from({ length: 42 }, (_, index) => {
    const { width, height, values } = codePicture(
      { kind: "photograph", index, level: 0.6 },
      ...SIZE,
    );
    return Buffer.alloc(WIDTH * HEIGHT).map((_, at) => {
      const [x, y] = [at % WIDTH, at / WIDTH];
      const [u, v] = [0.6 * x + 0.02 * y, 0.6 * y + 0.02 * x].map(Math.floor);
      return 20 + 4 * random() + values[height > 1 ? v : width > 1 ? u : 0];
    });
  });
  const raw = ["-f", "rawvideo", "-pix_fmt", "gray", "-s", `${WIDTH}x${HEIGHT}`];
  const all = scratchFile("all.raw", Buffer.concat(pictures));
  execFileSync("ffmpeg", ["-v", "error", ...raw, "-i", all, "-q:v", "4", join(folder, "%02d.jpg")]);
  return folder;
}

const samples = join(process.env.FIELDCAST_SAMPLES ?? "none", "graycode");
const folder = existsSync(samples) ? samples : madeUpPhotographs();
const which = folder === samples ? "real" : "made-up";

function ourSeconds() {
  const args = [
    "scan",
    folder,
    "--size",
    SIZE.join("x"),
    "--out",
    join(scratchFolder(), "map.npy"),
  ];
  const timed = 'TIMEFORMAT="%U %S"; { time "$@" >/dev/null; } 2>&1';
  const times = execFileSync("bash", ["-c", timed, "bash", BINARY, ...args], {
    encoding: "utf8",
    env: { LC_ALL: "C" },
  });
  return times.split(" ").reduce((sum, seconds) => sum + Number(seconds), 0);
}

const ours = Math.min(ourSeconds(), ourSeconds(), ourSeconds());
const script = join(ROOT, "tests/support/opencv_gray_codes.py");
const { reading, decoding } = JSON.parse(
  execFileSync("/usr/bin/python3", [script, "time", folder, ...SIZE.map(String)]),
);
report(`fieldcast scan on 42 ${which} photographs, from files to map`, ours, "s");
report("OpenCV reading them", reading, "s");
report("OpenCV decoding them", decoding, "s");
report("Our speed over OpenCV's", (reading + decoding) / ours, "times", { at_least: 1 });
