// fieldcast scan, and the codes and frames of calibration by camera as the server takes them.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { crc32 } from "node:zlib";
import { PNG } from "pngjs";
import { codePicture } from "../../web_client/room/codes.ts";
import { Client } from "../support/client.mjs";
import {
  OPERATOR,
  ROOT,
  readNpy,
  run,
  sample,
  scratchFile,
  scratchFolder,
  serve,
} from "../support/fieldcast.mjs";
import { seeded } from "../support/room.mjs";

const SIZE = [100, 60];
const PATTERNS = 2 * (7 + 6);
const [WIDTH, HEIGHT] = [240, 180];

function shownAt(index, x, y) {
  const { width, height, values } = codes[index];
  return values[(height > 1 ? y : 0) * width + (width > 1 ? x : 0)];
}
const codes = Array.from({ length: PATTERNS + 2 }, (_, index) =>
  codePicture({ kind: "photograph", index, level: 1 }, ...SIZE),
);

/** The projector's pixel that a camera's sees. The picture hangs askew, with dark all round it. */
function seenAt(x, y) {
  const place = [0.5 * x + 0.04 * y - 14, 0.45 * y - 0.03 * x - 6].map(Math.floor);
  return place.every((value, axis) => value >= 0 && value < SIZE[axis]) ? place : null;
}

function photograph(index, { shift = 0, contrast = 0.7, sideways = false, width = WIDTH } = {}) {
  const random = seeded(index + 1);
  const image = new PNG(sideways ? { width: HEIGHT, height: width } : { width, height: HEIGHT });
  for (let y = 0; y < HEIGHT; y++)
    for (let x = 0; x < width; x++) {
      const place = seenAt(x + shift, y);
      const value = 30 + 12 * random() + (place ? contrast * shownAt(index, ...place) : 0);
      image.data[sideways ? (width - 1 - x) * HEIGHT + y : y * width + x] = value;
    }
  const file = PNG.sync.write(image, {
    colorType: 0,
    inputColorType: 0,
    filterType: 0,
    inputHasAlpha: false,
  });
  if (!sideways) return file;
  const chunk = Buffer.from("655849664d4d002a00000008000101120003000000010006000000000000", "hex");
  const ends = Buffer.alloc(8);
  ends.writeUInt32BE(chunk.length - 4);
  ends.writeUInt32BE(crc32(chunk), 4);
  return Buffer.concat([
    file.subarray(0, 33),
    ends.subarray(0, 4),
    chunk,
    ends.subarray(4),
    file.subarray(33),
  ]);
}
const GOOD = codes.map((_, index) => photograph(index));
const numbered = (files) =>
  files.map((file, index) => [`IMG_${String(index).padStart(2, "0")}.png`, file]);

async function scan(files, size = SIZE.join("x"), folder = scratchFolder()) {
  for (const [name, content] of files) writeFileSync(join(folder, name), content);
  const out = join(scratchFolder(), "map.npy");
  const result = await run(["scan", folder, "--size", size, "--out", out]);
  assert.equal(existsSync(out), result.status === 0, result.stderr);
  return { ...result, map: result.status ? null : readNpy(out) };
}

test("real photographs decode as OpenCV decodes them", async (t) => {
  const folder = sample(t, "graycode");
  if (!folder) return;
  const { shape, values } = (await scan([], "1024x768", folder)).map;
  assert.deepEqual(shape, [1024, 1280, 2]);
  const rows = readFileSync(join(folder, "decoded.csv"), "utf8").trim().split("\n").slice(1);
  const near = rows.filter((row) => {
    const [x, y, u, v] = row.split(",").map(Number);
    const at = 2 * (y * shape[1] + x);
    return Math.hypot(values[at] - u, values[at + 1] - v) <= 2;
  });
  assert.ok(near.length >= 0.95 * rows.length, `${near.length} of ${rows.length}`);
});

test("the projectors' codes are OpenCV's", () => {
  const script = join(ROOT, "tests/support/opencv_gray_codes.py");
  const theirs = execFileSync("/usr/bin/python3", [script, "patterns", ...SIZE.map(String)]);
  const area = SIZE[0] * SIZE[1];
  const ours = Buffer.alloc(PATTERNS * area).map((_, at) =>
    shownAt(Math.floor(at / area), at % SIZE[0], Math.floor((at % area) / SIZE[0])),
  );
  assert.ok(ours.equals(theirs));
});

test("photographs are taken as people save them", async () => {
  const strays = [".DS_Store", "._1.PNG", "Thumbs.db", "notes.txt", "1.xmp", "1.CR2"].map(
    (name) => [name, "stray"],
  );
  for (const files of [
    numbered(GOOD),
    numbered(GOOD.slice(0, PATTERNS)),
    [...GOOD.map((file, index) => [`${index + 1}.${index % 3 ? "PNG" : "png"}`, file]), ...strays],
    numbered(codes.map((_, index) => photograph(index, { sideways: index % 5 !== 1 }))),
  ]) {
    const { map, stderr } = await scan(files);
    assert.deepEqual(map?.shape, [HEIGHT, WIDTH, 2], stderr);
    let wrong = 0;
    for (let at = 0; at < WIDTH * HEIGHT; at++) {
      const place = seenAt(at % WIDTH, Math.floor(at / WIDTH)) ?? [NaN, NaN];
      wrong += place.some((value, axis) => !Object.is(map.values[2 * at + axis], value));
    }
    assert.ok(wrong < 20, `${wrong} pixels are wrong`);
  }
});

test("a missing or odd photograph is named, and no map is written", async () => {
  const all = numbered(GOOD);
  const without = (...indices) => all.filter((_, index) => !indices.includes(index));
  const swapped = (at, file) => numbered(GOOD.with(at, file));
  for (const [files, message, size] of [
    [without(7), /IMG_07.png is missing, between IMG_06.png and IMG_08.png/],
    [without(7, 8), /IMG_07.png is missing/],
    [without(12, 13), /IMG_12.png is missing/],
    [without(20, 26, 27), /IMG_20.png is missing/],
    [
      numbered(GOOD.toSpliced(9, 1)),
      /IMG_08.png and IMG_09.png do not show a pattern and its inverse/,
    ],
    [swapped(5, GOOD[4]), /IMG_04.png and IMG_05.png do not show/],
    [
      numbered(GOOD.toSpliced(5, 0, GOOD[4])),
      /there are 29.*IMG_04.png and IMG_05.png do not show/,
    ],
    [
      swapped(3, photograph(3, { width: 200 })),
      /IMG_03.png has 200 × 180 pixels, but IMG_00.png has 240 × 180/,
    ],
    [swapped(3, GOOD[3].subarray(0, 900)), /IMG_03.png: it is damaged or cut short/],
    [
      numbered(codes.map((_, index) => photograph(index, { shift: index < 10 ? 0 : 4 }))),
      /the camera moved between IMG_09.png and IMG_10.png/,
    ],
    [numbered(codes.map((_, index) => photograph(index, { contrast: 0.01 }))), /too much daylight/],
    [all, /200 × 60 takes 28 photographs.*which end in white and black/, "200x60"],
    [all, /1920 × 1080 takes 44 photographs.*there are 28/, "1920x1080"],
    [all, /--size takes the projector's pixels/, "1920"],
    [[["1.HEIC", "x"]], /1.HEIC cannot be read; export them as JPEG or PNG/],
    [[], /has no JPEG or PNG photographs/],
  ]) {
    const { status, stderr } = await scan(files, size);
    assert.match(stderr, message);
    assert.ok(status > 0);
  }
});

test("a calibration of version 3 opens, and bad codes and frames are refused", async (t) => {
  const fixture = readFileSync(join(ROOT, "tests/fixtures/room/calibration-v3.json"), "utf8");
  const state = scratchFolder();
  scratchFile("calibration.json", fixture, state);
  const show = scratchFile("show.json", {
    scenes: { still: { objects: { box: { shape: "box" } } } },
  });
  const operator = await Client.connect(t, await serve(t, [show, "--state", state]), {
    token: OPERATOR,
  });
  assert.deepEqual(
    (await operator.message("calibration")).projectors,
    JSON.parse(fixture).projectors,
  );
  for (const [event, message] of [
    [{ type: "pattern", name: "code" }, /code: expected/],
    [{ type: "pattern", name: "code", code: { kind: "wave" } }, /waves/],
    [
      { type: "pattern", name: "code", code: { kind: "waves", index: 1.5 } },
      /index: expected a whole/,
    ],
    [{ type: "pattern", name: "code", code: { kind: "plain", level: 2 } }, /level: expected/],
    [{ type: "pattern", name: "code", code: { kind: "plain", with: ["frnt"] } }, /with: .*front/],
    [
      { type: "calibrate", projector: "front", correction: { frame: [0, 0, 0, 1] } },
      /frame: its width/,
    ],
  ])
    assert.match((await operator.ask(event)).message, message);
  await operator.ask({ type: "pattern", name: "code", code: { kind: "photograph", more: 1 } });
  const { code } = await operator.message("pattern", ({ name }) => name === "code");
  assert.deepEqual(code, { kind: "photograph", index: 0, level: 1 });
});
