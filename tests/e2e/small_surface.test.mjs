import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { SurfaceRebuilder } from "../../web_client/render/rebuilt_surface.ts";
import { SURFACES } from "../../web_client/stream/programs.mjs";
import { Client } from "../support/client.mjs";
import { readNpy, runJson, scratchFile, scratchFolder, serve } from "../support/fieldcast.mjs";
import { smallFormOf } from "../support/small_form.mjs";

const simulations = {
  balls: { type: "isosurface", resolution: 20, count: 6 },
  water: { type: "sph", dimensions: 3, count: 300, draw: "none" },
  skin: { type: "isosurface", particles: "water" },
};

function assertWithinStep(client, name, rebuilt) {
  const sent = client.values(name);
  const { step } = client.channel(name).format;
  assert.equal(rebuilt.reals.length, sent.length);
  for (const [i, value] of sent.entries())
    assert.ok(Math.abs(rebuilt.reals[i] - value) <= 1.01 * step, `${name}[${i}]`);
}

test("the pages' WebAssembly rebuilds the mesh that other clients are still sent", async (t) => {
  const server = await serve(t, [scratchFile("show.json", { scenes: { both: { simulations } } })]);
  const client = await Client.connect(t, server);
  const { layers } = await client.message("scene");
  const meshes = layers.filter(({ draw }) => draw === "changing_mesh");
  assert.equal(meshes.length, 2);
  for (const program of [SURFACES, { simd: "", plain: SURFACES.plain }]) {
    const rebuilder = await SurfaceRebuilder.create(program);
    await client.moreFrames(3);
    for (const layer of meshes) {
      const form = smallFormOf(client, layer);
      rebuilder.rebuild(layer, form);
      assert.ok(rebuilder.triangles.count > 100);
      assert.deepEqual(rebuilder.triangles.integers, client.channel(layer.triangles).now);
      assertWithinStep(client, layer.vertices, rebuilder.places);
      if (layer.shapes) assertWithinStep(client, layer.normals, rebuilder.normals);

      form.crossings.integers.reverse();
      rebuilder.rebuild(layer, form);
      assert.equal(rebuilder.triangles.count, 0);
    }
  }
});

test("tap takes the small form of metaballs, and writes the mesh", async (t) => {
  const show = { scenes: { lamp: { simulations: { balls: simulations.balls } } } };
  const server = await serve(t, [scratchFile("show.json", show)]);
  await server.send({ type: "pause" });
  const client = await Client.connect(t, server);
  await client.moreFrames(10);
  const out = scratchFolder();
  const { bytes } = await runJson(["tap", server.stream, "--frames", "1", "--out", out]);
  assert.ok(bytes < client.frames[0].bytes / 3, `${bytes} of ${client.frames[0].bytes} bytes`);
  const tick = String(client.frames.at(-1).tick).padStart(6, "0");
  const written = (name) => readNpy(join(out, tick, `balls.${name}.npy`)).values;
  assert.deepEqual([...written("triangles")], [...client.values("balls.triangles")]);
  for (const name of ["vertices", "normals"])
    assertWithinStep(client, `balls.${name}`, { reals: written(name) });
});
