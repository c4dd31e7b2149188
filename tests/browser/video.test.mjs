import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { launchBrowser, openPage } from "../support/browser.mjs";
import { inkShow, serve, until } from "../support/fieldcast.mjs";
import { startProxy } from "../support/proxy.mjs";
import { drawSlowly, eventually } from "../support/room.mjs";

let browser;
let server;
before(async () => {
  server = await serve(null, [inkShow(640, { veins: 0, relief: 0 })]);
  await until("some ink", async () => (await server.state()).tick > 60);
  await server.send({ type: "pause" });
  browser = await launchBrowser();
});
after(async () => {
  await browser.close();
  await server.stop();
});

const viewport = { width: 200, height: 150 };
const views = (proxy) => proxy.said.filter(({ type }) => type === "view");

function meanDifference(a, b) {
  return a.data.reduce((sum, value, i) => sum + Math.abs(value - b.data[i]), 0) / a.data.length;
}

/** `script` runs in the page's worker before its own code. */
async function openWall(t, script = "") {
  const proxy = await startProxy(t, server);
  proxy.workerPrefix = script;
  const page = await openPage(t, browser, `${proxy.url}projector?name=right`, {
    viewport,
    beforeLoad: drawSlowly,
  });
  return { page, proxy };
}

let exact;

test("a page without WebCodecs gets exact frames, of its own wall alone", async (t) => {
  const { page, proxy } = await openWall(t, "delete self.VideoDecoder;");
  let last;
  exact = await eventually(page, (shown) => {
    const settled = last && meanDifference(shown, last) === 0;
    last = shown;
    assert.ok(settled && shown.data.some((value, i) => i % 4 < 3 && value > 120), "no ink");
    assert.deepEqual(views(proxy).at(-1).regions, [null, 0, null, null]);
  });
  assert.ok(views(proxy).every(({ video }) => !video));
});

const showsTheInk = (shown) =>
  assert.ok(meanDifference(shown, exact) < 1, `${meanDifference(shown, exact)}`);

for (const format of ["I420", "NV12", "BGRX"]) {
  test(`video that is decoded as ${format} looks like the exact picture`, async (t) => {
    // Hardware decoders give NV12, and Firefox BGRX.
    const { page, proxy } = await openWall(t, `(${convertFrames})("${format}");`);
    await eventually(page, (shown) => {
      showsTheInk(shown);
      assert.notEqual(meanDifference(shown, exact), 0);
      assert.deepEqual(views(proxy).at(-1).regions, [null, 0, null, null]);
    });
    assert.ok(views(proxy).every(({ video, restart }) => video && !restart));
  });
}

function convertFrames(format) {
  const Real = VideoDecoder;
  const convert = async (frame) => {
    const {
      timestamp,
      visibleRect: { width, height },
    } = frame;
    const options = format === "BGRX" ? { format } : {};
    const data = new Uint8Array(frame.allocationSize(options));
    await frame.copyTo(data, options);
    frame.close();
    const chroma = data.slice(width * height);
    for (let i = 0; format === "NV12" && i < chroma.length; i++)
      data[width * height + i] = chroma[(i >> 1) + (i & 1) * (chroma.length / 2)];
    return new VideoFrame(data, { format, timestamp, codedWidth: width, codedHeight: height });
  };
  let queue = Promise.resolve();
  self.VideoDecoder = class extends Real {
    constructor({ output, error }) {
      const inTurn = (frame) => {
        queue = queue.then(() => convert(frame)).then(output);
      };
      super({ output: format === "I420" ? output : inTurn, error });
    }
  };
}

function spoilFrames(count) {
  const { decode } = VideoDecoder.prototype;
  let left = count;
  VideoDecoder.prototype.decode = function (chunk) {
    const data = new Uint8Array(chunk.byteLength);
    chunk.copyTo(data);
    if (left-- > 0) data.fill(255, 40);
    decode.call(
      this,
      new EncodedVideoChunk({ type: chunk.type, timestamp: chunk.timestamp, data }),
    );
  };
}

test("a decoder's error leads to key frames, and a second one to exact frames", async (t) => {
  const once = await openWall(t, `(${spoilFrames})(1);`);
  await eventually(once.page, showsTheInk);
  assert.equal(views(once.proxy).filter(({ restart }) => restart).length, 1);
  assert.ok(views(once.proxy).every(({ video }) => video));

  const always = await openWall(t, `(${spoilFrames})(Infinity);`);
  await eventually(always.page, showsTheInk);
  const restarts = views(always.proxy).filter(({ restart }) => restart);
  assert.deepEqual(
    restarts.map(({ video }) => video),
    [true, false],
  );
});
