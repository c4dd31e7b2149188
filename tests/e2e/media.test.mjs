import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { readNpy, run, scratchFile, scratchFolder, serve, until } from "../support/fieldcast.mjs";

const greyImage = (level) => Buffer.from([...Buffer.from("P5 2 2 255\n"), ...Array(4).fill(level)]);
const greyVideo = (level) =>
  Buffer.concat([
    Buffer.from("YUV4MPEG2 W2 H2 F30:1 C444\n"),
    ...[0, 1].map(() =>
      Buffer.from([...Buffer.from("FRAME\n"), ...Array(4).fill(level), ...Array(8).fill(128)]),
    ),
  ]);

test("saving an image or a video changes what is sent, and a broken one does not", async (t) => {
  const folder = scratchFolder();
  const image = scratchFile("image.pgm", greyImage(0), folder);
  const video = scratchFile("video.y4m", greyVideo(16), folder);
  const media = (file) => ({ type: "media", on: "wall", file, resolution: 16 });
  const scene = {
    objects: { wall: { shape: "quad" } },
    simulations: { image: media(image), video: media(video) },
  };
  const show = scratchFile("show.json", JSON.stringify({ scenes: { scene } }), folder);
  const server = await serve(t, [show]);
  const levels = async () => {
    const out = scratchFolder();

    const { status } = await run(["tap", server.stream, "--frames", "1", "--out", out]);
    const first = (name) => {
      const file = readdirSync(out, { recursive: true }).find((path) =>
        path.endsWith(`${name}.picture.npy`),
      );
      return Math.round(readNpy(join(out, file)).values[0]);
    };
    return status === 0 && `${first("image")} ${first("video")}`;
  };
  assert.equal(await levels(), "0 0");
  writeFileSync(image, greyImage(255));
  writeFileSync(video, greyVideo(235));
  await until("the new pictures", async () => (await levels()) === "1 1");
  writeFileSync(image, "half a file");
  await until("a complaint", () => server.stderr.includes("image.pgm: it is damaged"));
  assert.equal(await levels(), "1 1");
});
