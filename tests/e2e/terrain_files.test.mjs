// Terrains as GDAL writes them. Each is one grid of known heights, with its units or holes stated
// in another place.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { ROOT, run, scratchFile, scratchFolder } from "../support/fieldcast.mjs";

const FOOT = 0.3048;
const SURVEY_FOOT = 1200 / 3937;
const [COLUMNS, ROWS] = [37, 21];
const isHole = (x, y) => x >= 14 && x < 19 && y >= 15 && y < 18;

/** Cells of 10 and heights from 1,000 to 2,000. Its 15 holes hold 0, and nothing says so. */
function grid(withHoles) {
  const height = (x, y) => (withHoles && isHole(x, y) ? 0 : 1000 + 25 * x + 5 * y);
  const rows = Array.from({ length: ROWS }, (_, y) =>
    Array.from({ length: COLUMNS }, (_, x) => height(x, y)).join(" "),
  );
  const header = `ncols ${COLUMNS}\nnrows ${ROWS}\nxllcorner 500000\nyllcorner 200000\ncellsize 10`;
  return scratchFile("grid.asc", `${header}\n${rows.join("\n")}\n`);
}

const gdal = (program, ...args) => execFileSync(program, args, { stdio: "pipe" });

function translate(source, flags, name = "land.tif") {
  const path = join(scratchFolder(), name);
  gdal("gdal_translate", ...flags, source, path);
  return path;
}

async function assertReads(path, { cell = 10, min = 1000, max = 2000, filled = 0, warning }) {
  const { status, stdout, stderr } = await run(["check", path, "--json"]);
  assert.equal(status, 0, stderr);
  assert.match(stderr, warning ?? /^$/);
  const found = JSON.parse(stdout);
  // Fine enough to tell the two feet apart.
  const near = (a, b) => Math.abs(a / b - 1) < 1e-6;
  assert.ok(near(found.cell[0], cell) && near(found.cell[1], cell), stdout);
  assert.ok(near(found.min, min) && near(found.max, max), stdout);
  assert.equal(found.filled, filled);
}

const units = (across, up) => ({ cell: 10 * across, min: 1000 * up, max: 2000 * up });
const words = (text) => text.split(" ");
const ESRI = words("-co GEOTIFF_KEYS_FLAVOR=ESRI_PE");
const BASELINE = words("-co PROFILE=BASELINE");
const custom = (more) => ["-a_srs", `+proj=tmerc +lon_0=9 +ellps=GRS80 ${more}`];

test("feet, wherever they are stated", async (t) => {
  const source = grid(false);
  const feet = units(SURVEY_FOOT, SURVEY_FOOT);
  const unsure = { warning: /cells are in feet, but its heights name no unit/ };
  const compound = words("-a_srs EPSG:2263+6360");
  const scaled = words("-a_scale 0.5 -a_offset 500");
  const feetScaled = { ...feet, max: 1500 * SURVEY_FOOT };
  for (const [what, flags, expected, name] of [
    ["two codes", compound, feet],
    ["one code for both", words("-a_srs EPSG:8767"), feet],
    [
      "GeoTIFF 1.0",
      [...compound, ...words("-co GEOTIFF_VERSION=1.0")],
      units(SURVEY_FOOT, SURVEY_FOOT),
    ],
    ["international feet", words("-a_srs EPSG:2222+8228"), units(FOOT, FOOT)],
    ["heights alone", words("-a_srs EPSG:26918+6360"), units(1, SURVEY_FOOT)],
    ["cells alone", words("-a_srs EPSG:2263+5703"), units(SURVEY_FOOT, 1)],
    ["no unit for heights", words("-a_srs EPSG:2263"), { ...units(SURVEY_FOOT, 1), ...unsure }],
    ["a projection with no code", custom("+units=ft"), { ...units(FOOT, 1), ...unsure }],
    ["a unit with no code", custom("+to_meter=0.25"), units(0.25, 1)],
    [
      "a local system",
      ["-a_srs", 'LOCAL_CS["site",UNIT["foot",0.3048]]'],
      { ...units(FOOT, 1), ...unsure },
    ],
    ["ESRI's citation", [...compound, ...ESRI], feet],
    ["a scale and an offset", [...compound, ...scaled], feetScaled],
    ["an .aux.xml file", [...compound, ...scaled, ...BASELINE], feetScaled],
    ["a .prj file", [...compound, ...words("-of AAIGrid")], feet, "land.asc"],
    ["beside a PNG", [...compound, ...words("-of PNG -ot UInt16")], feet, "land.png"],
  ])
    await t.test(what, () => assertReads(translate(source, flags, name), expected));
});

test("a band's own unit", async () => {
  for (const [unit, expected] of [
    ["ft", units(1, FOOT)],
    ["Foot_US", units(1, SURVEY_FOOT)],
    ["cm", units(1, 0.01)],
    ["cubits", { warning: /"cubits", is not known/ }],
  ]) {
    const path = translate(grid(false), words("-a_srs EPSG:32632"));
    gdal("gdal_edit.py", "-units", unit, path);
    await assertReads(path, expected);
  }
});

test("ArcInfo's .PRJ", async () => {
  const path = grid(false);
  scratchFile("grid.PRJ", "Projection STATEPLANE\r\nZunits FEET\r\nUnits FEET\r\n", dirname(path));
  await assertReads(path, units(SURVEY_FOOT, SURVEY_FOOT));
});

test("Web Mercator's stretch is undone", async () => {
  const latitude = 2 * Math.atan(Math.exp(200105 / 6378137)) - Math.PI / 2;
  for (const flags of [[], BASELINE])
    await assertReads(translate(grid(false), [...words("-a_srs EPSG:3857"), ...flags]), {
      cell: 10 * Math.cos(latitude),
    });
});

test("no data, wherever it is stated", async (t) => {
  const marked = translate(grid(true), words("-a_nodata 0 -ot UInt16"));
  const tiles = "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16";
  const alpha = "-a_nodata none -b 1 -b mask -co ALPHA=YES";
  const mask = "-a_nodata none -mask mask --config GDAL_TIFF_INTERNAL_MASK";
  for (const [what, flags, side] of [
    ["alpha", alpha],
    ["alpha of floats", `${alpha} -ot Float32`],
    ["alpha in its own strips", `${alpha} -co INTERLEAVE=BAND -co BLOCKYSIZE=8`],
    ["alpha in its own tiles", `${alpha} -co INTERLEAVE=BAND ${tiles}`],
    ["a mask", `${mask} YES`],
    ["a mask in tiles", `${mask} YES ${tiles}`],
    ["a cloud-optimised mask", `${mask} YES -of COG -co OVERVIEW_COUNT=1`],
    ["a .msk file", `${mask} NO`, ".msk"],
    ["an .aux.xml file", "-co PROFILE=BASELINE", ".aux.xml"],
  ])
    await t.test(what, async () => {
      const path = translate(marked, words(flags));
      assert.ok(!side || existsSync(path + side));
      await assertReads(path, { filled: 15 });
    });
});

test("a bad side file is named, and the grid is read without it", async () => {
  const band = (text) =>
    `<PAMDataset>\n<PAMRasterBand band="1">${text}</PAMRasterBand></PAMDataset>`;
  const source = translate(grid(false), []);
  const copy = () => {
    const path = join(scratchFolder(), "land.tif");
    copyFileSync(source, path);
    return path;
  };
  for (const [ending, text, warning] of [
    [".aux.xml", band("<Scale>2</Scale><Offset>"), /land.tif.aux.xml: line 2: mismatched tag/],
    [
      ".aux.xml",
      band("<NoDataValue>some</NoDataValue>"),
      /line 2: its NoDataValue, "some", is not/,
    ],
    [".msk", "nothing", /land.tif.msk: it is not a TIFF/],
  ]) {
    const path = copy();
    scratchFile(`land.tif${ending}`, text, dirname(path));
    await assertReads(path, { warning });
  }
  const path = copy();
  copyFileSync(translate(source, words("-outsize 5 5")), `${path}.msk`);
  await assertReads(path, { warning: /msk: it is not of the grid's size/ });
});

test("everyday files", async () => {
  const check = async (name) =>
    JSON.parse((await run(["check", join(ROOT, "tests/fixtures/terrain", name), "--json"])).stdout);
  for (const [name, cell] of [
    ["feet_compound_crs.tif", "3.048"],
    ["metre_cells_feet_heights.tif", "10.000"],
  ]) {
    const {
      cell: [east],
      min,
      max,
    } = await check(name);
    assert.deepEqual([east.toFixed(3), min.toFixed(2), max.toFixed(2)], [cell, "243.70", "382.88"]);
  }
  for (const name of ["alpha_nodata.tif", "sidecar_nodata.tif"]) {
    const { filled, min } = await check(name);
    assert.deepEqual([filled, Math.round(min / 10) * 10], [25, 800]);
  }
});
