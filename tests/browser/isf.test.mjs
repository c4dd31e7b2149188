// Users' shaders beside npm's interactive-shader-format, and their controls on the operator's page.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { buildSync } from "esbuild";
import { PNG } from "pngjs";
import { launchBrowser, openPage, sceneShows, TABLET } from "../support/browser.mjs";
import {
  OPERATOR,
  ROOT,
  readNpy,
  runJson,
  sample,
  scratchFile,
  scratchFolder,
  serve,
  until,
} from "../support/fieldcast.mjs";
import { isf, shaderShow } from "../support/shaders.mjs";

const browser = await launchBrowser();
after(() => browser.close());

const SIDE = 48;
const TOLERANCE = 4; // of 255, in every part of every pixel
// That library lets a pass see another's buffer only a frame later, so passes need time to settle.
const TICKS = 12;

// Generators, filters, transitions, vertex shaders, several passes and feedback. The library cannot
// run all: it cuts IMG_NORM_PIXEL's place at its first comma, and WebGL 1 wants constant loops.
const SPREAD = [
  ["Brick Pattern"],
  ["Corner Colors"],
  ["Linear Gradient"],
  ["Truchet Tile"],
  ["Emboss"],
  ["Edge Distort"],
  ["Sharpen Luminance"],
  ["Ripples"],
  ["Crosswarp", { progress: 0.4 }],
  ["Water Drop", { progress: 0.5 }],
  ["Fast Blur"],
  ["VVMotionBlur 3.0", { blurAmount: 0.5 }],
];

function photo(seed) {
  const png = new PNG({ width: SIDE, height: SIDE });
  for (let i = 0; i < SIDE * SIDE; i++) {
    const [x, y] = [i % SIDE, Math.floor(i / SIDE)];
    const inDisc = Math.hypot(x - 14 - 12 * seed, y - 18) < 9;
    png.data.set(
      [5 * (seed ? y : x), 128 + 120 * Math.sin(0.3 * y + 0.1 * x + seed), inDisc ? 240 : 20, 255],
      4 * i,
    );
  }
  return PNG.sync.write(png);
}

/** Runs in the page. Gives the last frame's bytes, from the lowest row. */
async function drawWithLibrary({ fragment, vertex, values, images, side, ticks }) {
  const canvas = Object.assign(document.createElement("canvas"), { width: side, height: side });
  const gl = canvas.getContext("webgl", { antialias: false, premultipliedAlpha: false });
  gl.getExtension("OES_texture_float");
  gl.getExtension("OES_texture_float_linear");
  const renderer = new window.isf.Renderer(gl);
  renderer.loadSource(fragment, vertex);
  if (!renderer.valid) throw new Error(`the library refuses it: ${renderer.error.message}`);
  for (const [name, src] of Object.entries(images)) {
    values[name] = Object.assign(new Image(), { src });
    await values[name].decode();
  }
  for (let tick = 0; tick <= ticks; tick++) {
    renderer.setDateUniforms = () => {
      const times = { TIME: tick / 60, TIMEDELTA: tick && 1 / 60, FRAMEINDEX: tick };
      for (const entry of Object.entries({ ...values, ...times })) renderer.setValue(...entry);
    };
    renderer.draw(canvas);
  }
  const bytes = new Uint8Array(4 * side * side);
  gl.readPixels(0, 0, side, side, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  gl.getExtension("WEBGL_lose_context").loseContext();
  return [...bytes];
}

/** `shaders` are [path, values]. One scene runs them all, each on the same square. */
async function compare(t, shaders) {
  const photos = [0, 1].map((seed) => scratchFile(`${seed}.png`, photo(seed)));
  const cases = shaders.map(([path, values = {}]) => {
    const fragment = readFileSync(path, "utf8");
    const beside = path.replace(/\.fs$/, ".vs");
    const inputs = JSON.parse(fragment.match(/\/\*([\s\S]*?)\*\//)[1]).INPUTS;
    const names = inputs.filter(({ TYPE }) => TYPE === "image").map(({ NAME }) => NAME);
    const files = Object.fromEntries(names.map((name, at) => [name, photos[at % 2]]));
    return {
      path,
      values,
      files,
      fragment,
      vertex: existsSync(beside) ? readFileSync(beside, "utf8") : undefined,
    };
  });
  const simulations = Object.fromEntries(
    cases.map(({ path, values, files }, at) => [
      `s${at}`,
      { type: "shader", on: "wall", file: path, resolution: SIDE, ...values, ...files },
    ]),
  );
  const scene = { objects: { wall: { shape: "quad", size: [1, 1] } }, simulations };
  const out = scratchFolder();
  await runJson([
    "simulate",
    scratchFile("show.json", { scenes: { scene } }),
    "--ticks",
    `${TICKS}`,
    "--out",
    out,
  ]);

  const page = await browser.newPage();
  t.after(() => page.close());
  // It lists its build tools as dependencies. tests/package.json overrides them, to save 320 packages.
  const library = buildSync({
    stdin: {
      contents: 'window.isf = require("interactive-shader-format")',
      resolveDir: join(ROOT, "tests"),
    },
    bundle: true,
    external: ["crypto"],
    banner: { js: "const require = () => ({});" },
    write: false,
    logLevel: "silent",
  });
  await page.addScriptTag({ content: library.outputFiles[0].text });
  const faults = [];
  for (const [at, { path, files, ...rest }] of cases.entries()) {
    const images = Object.fromEntries(
      Object.entries(files).map(([name, file]) => [
        name,
        `data:image/png;base64,${readFileSync(file, "base64")}`,
      ]),
    );
    const theirs = await page.evaluate(drawWithLibrary, {
      ...rest,
      images,
      side: SIDE,
      ticks: TICKS,
    });
    const ours = readNpy(join(out, `${TICKS}`.padStart(6, "0"), `s${at}.picture.npy`)).values;
    assert.equal(ours.length, theirs.length);
    const worst = Math.max(...theirs.map((byte, i) => Math.abs(byte - 255 * ours[i])));
    t.diagnostic(`${path.split("/").at(-1)}: ${worst.toFixed(2)} of 255 at most`);
    if (!(worst <= TOLERANCE)) faults.push(`${path} differs by ${worst}`);
    if (theirs.every((byte, i) => byte === theirs[i % 4])) faults.push(`${path} is flat`);
  }
  assert.deepEqual(faults, []);
}

test("a shader that moves and feeds on itself matches the library's", async (t) => {
  const code = isf(
    {
      INPUTS: [
        { NAME: "inputImage", TYPE: "image" },
        { NAME: "shift", TYPE: "point2D", DEFAULT: [0.09, 0.05] },
      ],
      PASSES: [{ TARGET: "past", PERSISTENT: true }],
    },
    `void main() {
      vec2 from = isf_FragNormCoord - floor(shift * cos(9.0 * TIME) * RENDERSIZE) / RENDERSIZE;
      vec4 before = IMG_NORM_PIXEL(past, from);
      gl_FragColor = mix(IMG_THIS_PIXEL(inputImage), before, 0.6);
    }`,
  );
  await compare(t, [[scratchFile("echo.fs", code)]]);
});

test("a spread of the samples match the library's, pixel by pixel", async (t) => {
  const folder = sample(t, "shaders");
  if (folder)
    await compare(
      t,
      SPREAD.map(([name, values]) => [join(folder, `${name}.fs`), values]),
    );
});

test("the operator's page has a control for each input, and shows a shader's error", async (t) => {
  const INPUTS = [
    { NAME: "edgeWidth", TYPE: "float", DEFAULT: 0.5, MIN: 0, MAX: 1 },
    {
      NAME: "style",
      TYPE: "long",
      LABEL: "<b>Style</b>",
      VALUES: [2, 5],
      LABELS: ["dots", "lines"],
    },
    { NAME: "tint", TYPE: "color", DEFAULT: [1, 0, 0, 1] },
    { NAME: "flash", TYPE: "event" },
  ];
  const { show, shader } = shaderShow(isf({ INPUTS }, "void main() { gl_FragColor = tint; }"));
  const server = await serve(t, [show]);
  const page = await openPage(t, browser, `${server.url}control?tab=Tune#token=${OPERATOR}`, {
    ...TABLET,
    deviceScaleFactor: 0.25,
    level: 1,
  });
  await sceneShows(page);
  await page.getByLabel("edge width, exact value").fill("0.25");
  await page.keyboard.press("Enter");
  await page.getByLabel("<b>Style</b>").selectOption({ label: "lines" });
  await page.getByLabel("tint, opacity").fill("0.5");
  await page.getByLabel("flash").tap();
  await until("the values", async () => {
    const { params } = await server.state();
    return (
      `${[params["fx.edgeWidth"], params["fx.style"], params["fx.tint"]]}` === "0.25,5,1,0,0,0.5"
    );
  });
  writeFileSync(shader, "void main() {\n  gl_FragColor = tnit;\n}");
  await page
    .getByRole("alert")
    .getByText(/fx.fs:2: .*tnit/)
    .waitFor();
});
